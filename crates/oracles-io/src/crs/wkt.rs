//! Well-known text, versions 1 and 2, as a tree.
//!
//! `proj4wkt` reads a projection's parameters. This finds what it leaves out: codes, the datum's name,
//! and heights. It also refuses nesting that would overflow that parser's stack.

/// Real systems nest about eight deep.
const DEEPEST: usize = 32;

pub(super) const PROJECTED: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS", "LOCAL_CS", "ENGCRS"];
const GEOGRAPHIC: &[&str] = &["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS"];
const UNIT: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT"];

/// `KEYWORD[value, ..., CHILD[...], ...]`
pub(crate) struct Node<'a> {
    keyword: &'a str,
    /// All of it, with its keyword and brackets.
    pub(super) text: &'a str,
    pub(super) values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// A node without a keyword, whose children are the systems in `text`.
    pub(crate) fn root(mut text: &'a str) -> Option<Self> {
        Self::parse("", &mut text, 0)
    }

    /// Reads up to the bracket that closes this node, or to the end of the text at the top.
    fn parse(keyword: &'a str, text: &mut &'a str, depth: usize) -> Option<Self> {
        let mut node = Self { keyword, text: "", values: Vec::new(), children: Vec::new() };
        while let Some(at) = text.find(['"', '[', '(', ']', ')', ',']) {
            let (word, mark) = (text[..at].trim(), text.as_bytes()[at]);
            let from_word = text.trim_start();
            *text = &text[at + 1..];
            match mark {
                b'"' => {
                    let (quoted, rest) = text.split_once('"')?;
                    node.values.push(quoted);
                    *text = rest;
                }
                b'[' | b'(' if depth == DEEPEST => return None,
                b'[' | b'(' => {
                    let child = Self::parse(word, text, depth + 1)?;
                    let text = &from_word[..from_word.len() - text.len()];
                    node.children.push(Self { text, ..child });
                }
                _ => node.values.extend(Some(word).filter(|word| !word.is_empty())),
            }
            if matches!(mark, b']' | b')') {
                return Some(node);
            }
        }
        (depth == 0).then_some(node)
    }

    pub(super) fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    pub(super) fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// The first such node, from the outside in. A bound system's target is not the data's.
    pub(super) fn find(&self, keywords: &[&str]) -> Option<&Self> {
        let inner = || self.children.iter().filter(|child| !child.is(&["TARGETCRS"]));
        self.child(keywords).or_else(|| inner().find_map(|child| child.find(keywords)))
    }

    pub(crate) fn name(&self) -> &str {
        self.values.first().copied().unwrap_or_default()
    }

    pub(super) fn number(&self) -> Option<f64> {
        self.values.get(1)?.parse().ok()
    }

    /// The unit of the axes, in metres or radians.
    pub(super) fn unit(&self) -> Option<f64> {
        self.child(UNIT).or_else(|| self.child(&["AXIS"])?.child(UNIT))?.number()
    }

    /// Of the root: the system in plan.
    pub(crate) fn plan(&self) -> Option<&Self> {
        self.find(PROJECTED).or_else(|| self.find(GEOGRAPHIC)).or_else(|| self.find(&["GEOCCS"]))
    }

    /// Of the root: the metres in a unit of height, by a vertical system or a third axis.
    #[cfg(feature = "surface")]
    pub(crate) fn height_unit(&self) -> Option<f64> {
        let third_axis = || self.plan()?.children.iter().filter(|it| it.is(&["AXIS"])).nth(2);
        let vertical = self.find(&["VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"]);
        vertical.and_then(Self::unit).or_else(|| third_axis()?.child(UNIT)?.number())
    }

    pub(super) fn epsg(&self) -> Option<u32> {
        let id = self.child(&["AUTHORITY", "ID"])?;
        id.values.get(1).filter(|_| id.name().eq_ignore_ascii_case("EPSG"))?.parse().ok()
    }
}

/// The EPSG code that `text` gives its system in plan.
pub(crate) fn code_of(text: &str) -> Option<u32> {
    Node::root(text)?.plan()?.epsg()
}

/// What `text` calls its projection, or `lon/lat` if it has none.
pub(super) fn method_of(text: &str) -> Option<String> {
    let root = Node::root(text)?;
    let method = root.plan()?.find(&["PROJECTION", "METHOD"]).map_or("lon/lat", Node::name);
    Some(method.chars().take(60).collect())
}
