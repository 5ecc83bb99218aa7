//! The in-path kinds, and their tables in SQLite.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column};

/// From 10 to 20 is 100 directly, 110 by way of 30, and 111 by way of 40. Nothing leaves 50.
const STREETS: &str = "from,to,weight,x1,y1,x2,y2\n10,20,100,0,0,9,0\n10,30,40,0,0,4,2\n\
                       30,20,70,4,2,9,0\n10,40,50,0,0,5,-2\n40,20,61,5,-2,9,0\n20,50,1,9,0,9,1\n";
const POIS: &str = "id,vertex,category\nfuel,30,fuel\n=cafe,40,food\nhome,10,\n";
const TRIPS: &str = "from_vertex,to_vertex\n10,20\n50,10\n30,50\n";

fn town(kind: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("streets.csv", STREETS).write("pois.csv", POIS).write("trips.csv", TRIPS);
    sandbox.ok(&format!("build {kind} streets.csv --pois pois.csv --detour 10% -o index"));
    sandbox
}

#[test]
fn both_kinds_answer_alike() {
    for kind in ["in-path", "in-path-blocks"] {
        let sandbox = town(kind);
        let ask = |rest: &str| sandbox.ok(&format!("in-path index trips.csv --detour 10% {rest}"));
        assert_eq!(ask(""), "row,id\n1,fuel\n1,home\n3,fuel\n");
        assert_eq!(ask("--extra -k 1"), "row,id,extra\n1,home,0\n3,fuel,0\n");
        assert_eq!(ask("--extra --category fuel"), "row,id,extra\n1,fuel,10\n3,fuel,0\n");
        assert_eq!(ask("--count"), "id,trips\nfuel,2\nhome,1\n'=cafe,0\n");
        assert_eq!(sandbox.ok("distance index trips.csv"), "row,distance\n1,100\n2,\n3,71\n");
        assert_eq!(column(&sandbox.ok("nearest index --from -0.2,0 -k 2"), "id"), ["home", "fuel"]);
        let read: Value = sandbox.ok("path index trips.csv --via fuel").parse().unwrap();
        assert_eq!(
            read["features"][0]["geometry"]["coordinates"],
            json!([[0.0, 0.0], [4.0, 2.0], [9.0, 0.0]])
        );
        assert!(sandbox.ok("plot index trips.csv -o -").contains("<polyline"));

        sandbox.write("more.csv", "id,x,y\nwork,9,0\n");
        sandbox.ok("update index --remove-pois fuel --add-pois more.csv");
        assert_eq!(ask(""), "row,id\n1,home\n1,work\n3,work\n");
    }
}

#[test]
fn the_detour_and_the_places_are_checked() {
    let (labels, blocks) = (town("in-path"), town("in-path-blocks"));
    let longer = labels.ok("in-path index --from home --to vertex=20 --detour 11");
    assert_eq!(column(&longer, "id"), ["fuel", "'=cafe", "home"]);
    labels.fails("in-path index trips.csv", 2, "give --detour");
    labels.fails("in-path index trips.csv --detour -5%", 2, "0 or more");
    labels.fails("distance index --from home --to vertex=21", 1, "the roads have no vertex 21");
    labels.fails("export index -o tables", 1, "only an index of the kind `in-path-blocks`");
    labels.fails(
        "build in-path streets.csv --pois amenity=fuel -o other",
        1,
        "only for OpenStreetMap",
    );
    blocks.fails("in-path index trips.csv --detour 5%", 1, "built for a detour of 10%");
    assert_eq!(column(&blocks.ok("in-path index trips.csv"), "id").len(), 3);

    labels
        .write("bare.gr", "a 10 30 1\na 30 40 2\n")
        .ok("build in-path bare.gr --pois pois.csv -o bare");
    let read: Value = labels.ok("path bare --from home --to =cafe").parse().unwrap();
    assert_eq!(read["features"][0]["properties"]["vertices"], json!([10, 30, 40]));
    labels.fails("distance bare --from 1,1 --to home", 1, "no coordinates");
}

#[test]
fn the_documented_sql_agrees_with_the_library() {
    let sandbox = Sandbox::new();
    let streets = (0..400).flat_map(|n| {
        [1, 20, 399].map(|step| format!("{n},{},{}\n", (n + step) % 400, 1 + n * step % 7))
    });
    let pois = (0..12).map(|n| format!("p{n},{},{}\n", n * 31, ["clinic", "shop"][n % 2]));
    let trips: Vec<[u32; 2]> = (0..900).map(|n| [n * 7 % 400, n * n % 397]).collect();
    sandbox.write("streets.csv", String::from_iter(streets));
    sandbox.write("pois.csv", "id,vertex,category\n".to_owned() + &String::from_iter(pois));
    let rows = trips.iter().map(|[from, to]| format!("{from},{to}\n"));
    sandbox.write("trips.csv", "from_vertex,to_vertex\n".to_owned() + &String::from_iter(rows));
    sandbox.ok("build in-path streets.csv --pois pois.csv -o labels");
    sandbox.ok("build in-path-blocks streets.csv --pois pois.csv --detour 25% -o blocks");
    sandbox.ok("export blocks -o blocks.sqlite");

    let database = rusqlite::Connection::open(sandbox.path("blocks.sqlite")).unwrap();
    database.execute_batch("CREATE TABLE trips (trip_id, from_vertex, to_vertex)").unwrap();
    let values: Vec<_> =
        (1..).zip(&trips).map(|(id, [from, to])| format!("({id}, {from}, {to})")).collect();
    database.execute_batch(&format!("INSERT INTO trips VALUES {}", values.join(", "))).unwrap();
    let page = include_str!("../../../../docs/roads.md");
    let queries: Vec<_> =
        page.split("```sql").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
    database.execute_batch(queries[0]).unwrap();
    for query in &queries[1..] {
        let mut plan = database.prepare(&format!("EXPLAIN QUERY PLAN {query}")).unwrap();
        let steps = plan.query_map([], |step| step.get::<_, String>(3)).unwrap();
        let steps: Vec<_> = steps.map(Result::unwrap).collect();
        let by_key = "SEARCH oracle USING PRIMARY KEY (z_ab=? AND level=?";
        assert!(steps.iter().any(|step| step.starts_with(by_key)), "{steps:#?}");
    }
    let run = |query: &str| -> String {
        let cell = |row: &rusqlite::Row<'_>, at: usize| {
            row.get(at).or_else(|_| row.get(at).map(|n: i64| n.to_string()))
        };
        let mut statement = database.prepare(query).unwrap();
        let lines =
            statement.query_map([], |row| Ok(format!("{},{}\n", cell(row, 0)?, cell(row, 1)?)));
        lines.unwrap().map(Result::unwrap).collect()
    };
    let ask = |rest: &str| sandbox.ok(&format!("in-path labels trips.csv --detour 25% {rest}"));
    assert!(ask("").lines().count() > 500);
    assert_eq!("row,id\n".to_owned() + &run(queries[1]), ask(""));
    assert_eq!("id,trips\n".to_owned() + &run(queries[2]), ask("--count --category clinic"));

    sandbox.ok("export blocks -o tables");
    let table = String::from_utf8(sandbox.read("tables/oracle.csv")).unwrap();
    assert_eq!(
        table,
        "z_ab,level,poi_id\n".to_owned() + &run("SELECT z_ab || ',' || level, poi_id FROM oracle")
    );
}

/// Checks the distances and the POIs of a real network's trips, for the first `count` POIs.
fn check(folder: &str, files: &[&str], build: &str, count: usize) {
    let sandbox = Sandbox::new();
    files.iter().for_each(|file| _ = sandbox.copy_shared(&format!("data/roads/{file}"), file));
    let [pois, trips] = ["pois", "trips"].map(|name| {
        String::from_utf8(
            sandbox.copy_shared(&format!("expected/{folder}/{name}.csv"), name).read(name),
        )
        .unwrap()
    });
    sandbox.write("pois", Vec::from_iter(pois.lines().take(1 + count)).join("\n"));
    sandbox.ok(&format!("build {build} {} --pois pois -o index", files[0]));
    assert_eq!(column(&sandbox.ok("distance index trips"), "distance"), column(&trips, "expected"));

    let kept = &column(&pois, "id")[..count];
    let lists = (1..).zip(column(&trips, "expected_ids"));
    let hits = lists.flat_map(|(row, ids)| {
        kept.iter()
            .filter(move |id| ids.split(' ').any(|hit| hit == **id))
            .map(move |id| format!("{row},{id}\n"))
    });
    assert!(
        sandbox.ok("in-path index trips --detour 10%")
            == "row,id\n".to_owned() + &String::from_iter(hits)
    );
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn monaco_and_new_york() {
    check("in_path_monaco", &["monaco.gr", "monaco.co"], "in-path", 100);
    check("in_path_monaco", &["monaco.gr", "monaco.co"], "in-path-blocks --detour 10%", 3);
    check("in_path_new_york", &["new_york.gr.gz"], "in-path", 256);
}
