use std::ops::{Add, Mul, Sub};

/// A position or a displacement in plan: east and north, or longitude and latitude.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[repr(C)]
pub struct Point2 {
    /// Easting or longitude.
    pub x: f64,
    /// Northing or latitude.
    pub y: f64,
}

// SAFETY: all zeros is the origin.
#[cfg(feature = "bytemuck")]
#[allow(unsafe_code)]
unsafe impl bytemuck::Zeroable for Point2 {}
// SAFETY: it is two `f64`s in C's layout, so it has no padding, and any bits are a value. This lets
// a stored index leave its positions in a mapped file.
#[cfg(feature = "bytemuck")]
#[allow(unsafe_code)]
unsafe impl bytemuck::Pod for Point2 {}

/// A position or a displacement in space, with height third.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Point3 {
    /// Easting or longitude.
    pub x: f64,
    /// Northing or latitude.
    pub y: f64,
    /// Height.
    pub z: f64,
}

macro_rules! vector_arithmetic {
    ($point:ident, $count:literal, $($axis:ident),+) => {
        impl $point {
            /// The point with these coordinates.
            pub const fn new($($axis: f64),+) -> Self {
                Self { $($axis),+ }
            }

            /// The dot product.
            #[inline]
            pub fn dot(self, other: Self) -> f64 {
                -0.0 $(+ self.$axis * other.$axis)+
            }

            /// The length, as a displacement.
            #[inline]
            pub fn length(self) -> f64 {
                self.dot(self).sqrt()
            }

            /// The straight-line distance, in the coordinates' own units.
            #[inline]
            pub fn distance(self, other: Self) -> f64 {
                (self - other).length()
            }

            /// Whether no coordinate is NaN or infinite.
            pub fn is_finite(self) -> bool {
                $(self.$axis.is_finite())&&+
            }
        }

        impl Add for $point {
            type Output = Self;
            #[inline]
            fn add(self, other: Self) -> Self {
                Self { $($axis: self.$axis + other.$axis),+ }
            }
        }

        impl Sub for $point {
            type Output = Self;
            #[inline]
            fn sub(self, other: Self) -> Self {
                Self { $($axis: self.$axis - other.$axis),+ }
            }
        }

        impl Mul<f64> for $point {
            type Output = Self;
            #[inline]
            fn mul(self, factor: f64) -> Self {
                Self { $($axis: self.$axis * factor),+ }
            }
        }

        impl From<[f64; $count]> for $point {
            fn from([$($axis),+]: [f64; $count]) -> Self {
                Self { $($axis),+ }
            }
        }

        impl From<$point> for [f64; $count] {
            fn from(point: $point) -> Self {
                [$(point.$axis),+]
            }
        }
    };
}

vector_arithmetic!(Point2, 2, x, y);
vector_arithmetic!(Point3, 3, x, y, z);

impl Point2 {
    /// The signed area of the parallelogram: positive when `other` points to the left of `self`.
    #[inline]
    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    /// This position at height `z`.
    pub const fn with_z(self, z: f64) -> Point3 {
        Point3::new(self.x, self.y, z)
    }
}

impl Point3 {
    /// The cross product.
    #[inline]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    /// This position in plan.
    pub const fn xy(self) -> Point2 {
        Point2::new(self.x, self.y)
    }
}

impl From<(f64, f64)> for Point2 {
    fn from((x, y): (f64, f64)) -> Self {
        Self::new(x, y)
    }
}

impl From<(f64, f64, f64)> for Point3 {
    fn from((x, y, z): (f64, f64, f64)) -> Self {
        Self::new(x, y, z)
    }
}
