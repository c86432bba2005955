//! Speed and memory, as ratios to peers in the same run. Start it with `tests/bench/run`.
//!
//! A wrong count or verdict fails the run. A missed target is only reported.

mod floor;
mod measure;
mod spin;

use std::time::Instant;

use measure::{OURS, best, once, ours, ours_once};

const FILTER: &str = "tests/examples/filter.ccss";
const BAKERY: &str = "tests/examples/bakery.ccss";
const WITHIN_BOUND: &str = "holds-within-bound";

fn main() {
    let has = |flag: &str| std::env::args().any(|argument| argument == flag);
    if has("--floor=4") || has("--floor=5") {
        return println!(
            "{}",
            if has("--floor=4") { floor::count::<4>() } else { floor::count::<5>() }
        );
    }
    let shared = std::env::var("SHARED").expect("tests/bench/run sets SHARED");
    println!("| work | measure | ours | target | |\n|---|---|---|---|---|");
    filter_lock(&shared, if has("--quick") { 4 } else { 5 });
    peterson();
    if has("--quick") {
        return;
    }
    justness();
    two_threads();
    scaling();
    if has("--full") {
        six_threads();
    }
    other_nets(&shared);
}

enum Target {
    AtLeast(f64),
    AtMost(f64),
}
use Target::{AtLeast, AtMost};

fn report(work: &str, measure: &str, value: f64, target: Target) {
    let (target, is_met) = match target {
        AtLeast(bound) => (format!("≥ {bound}"), value >= bound),
        AtMost(bound) => (format!("≤ {bound}"), value <= bound),
    };
    let digits = if value < 10.0 { 2 } else { 0 };
    println!(
        "| {work} | {measure} | {value:.digits$} | {target} | {} |",
        if is_met { "met" } else { "MISSED" }
    );
}

fn filter_lock(shared: &str, n: usize) {
    let promela = std::fs::read_to_string(format!("{shared}/bench/filter.pml")).unwrap();
    let stats = ours(FILTER, &format!("stats -D N={n} --threads 1"));
    let peer = spin::verify(&promela, [&format!("-DN={n}"), "-DSAFETY", "-m1000000 -w23"]);
    let this = std::env::current_exe().unwrap();
    let floor = best(|| once(".".as_ref(), &[this.to_str().unwrap(), &format!("--floor={n}")]));
    let markings = stats.count("markings");
    assert_eq!([spin::states(&peer), floor.stdout.trim().parse().unwrap()], [markings; 2]);
    let work = format!("`stats`, filter lock, N = {n} ({:.2} s)", stats.seconds);
    report(
        &work,
        &format!("times SPIN's speed ({:.1} s)", peer.seconds),
        peer.seconds / stats.seconds,
        AtLeast(6.0),
    );
    report(
        "",
        &format!("times the floor ({:.2} s)", floor.seconds),
        stats.seconds / floor.seconds,
        AtMost(2.5),
    );
    report("", "bytes per marking", stats.peak_bytes / markings, AtMost(32.0));

    let live =
        ours(FILTER, &format!("check -D N={n} --only live(1) --under weak_fairness --threads 1"))
            .expecting(&["holds"]);
    let peer =
        spin::verify(&promela, [&format!("-DN={n} -DLIVE"), "-DNFAIR=3", "-m2000000 -w24 -a -f"]);
    let work = format!("`live(1)` under weak fairness ({:.2} s)", live.seconds);
    report(
        &work,
        &format!("times SPIN's speed ({:.1} s)", peer.seconds),
        peer.seconds / live.seconds,
        AtLeast(20.0),
    );
    report("", "bytes per marking", live.peak_bytes / markings, AtMost(80.0));
}

fn peterson() {
    let directory = tempfile::tempdir().unwrap();
    let model = concat!(env!("CARGO_MANIFEST_DIR"), "/models/peterson.ccss");
    let whole = best(|| once(directory.path(), &[OURS, model, "--json"]).expecting(&["holds"; 3]));
    report("Peterson, the main job", "milliseconds", whole.seconds * 1000.0, AtMost(10.0));
}

fn justness() {
    let size = "-D N=4 -D K=6 --threads 1";
    let stats = ours(BAKERY, &format!("stats {size}"));
    let check = |i| {
        ours(BAKERY, &format!("check {size} --only live({i})")).expecting(&[WITHIN_BOUND]).seconds
    };
    let work = format!("justness, bakery, {:.1} million markings", stats.count("markings") / 1e6);
    let slowest = (1..=4).map(check).fold(0.0, f64::max);
    report(
        &work,
        &format!("times `stats` ({:.2} s), slowest check", stats.seconds),
        slowest / stats.seconds,
        AtMost(3.0),
    );
}

fn two_threads() {
    for (work, model, arguments) in [
        ("two threads, `stats`, filter lock", FILTER, "stats -D N=5"),
        ("two threads, five checks, bakery", BAKERY, "check -D N=4 -D K=6"),
    ] {
        let alone = format!("{arguments} --threads 1");
        let (one, two) = (ours(model, &alone), ours(model, &format!("{arguments} --threads 2")));
        let pair = best(|| {
            let start = Instant::now();
            let mut last = std::thread::scope(|scope| {
                scope.spawn(|| ours_once(model, &alone));
                ours_once(model, &alone)
            });
            last.seconds = start.elapsed().as_secs_f64();
            last
        });
        let machine = 2.0 * one.seconds / pair.seconds;
        let target = (f64::min(1.6, 0.9 * machine) * 100.0).round() / 100.0;
        let measure = format!("times one thread (two separate runs gain {machine:.2})");
        report(work, &measure, one.seconds / two.seconds, AtLeast(target));
    }
}

fn scaling() {
    let [small, large] = ["-D N=4 -D K=2", "-D N=5 -D K=3"]
        .map(|size| ours(BAKERY, &format!("stats {size} --threads 1")));
    let [from, to] = [&small, &large].map(|run| run.seconds / run.count("firings") * 1e9);
    let [few, many] = [&small, &large].map(|run| run.count("markings") / 1e6);
    let work = format!("bakery, from {few:.1} to {many:.0} million markings");
    report(
        &work,
        &format!("growth of the time per firing ({from:.0} to {to:.0} ns)"),
        to / from,
        AtMost(2.0),
    );
}

fn six_threads() {
    let run =
        ours(FILTER, "check -D N=6 --only safe --only live(1)").expecting(&["holds", "violated"]);
    assert_eq!(run.json()["checks"][0]["markings"], 282_853_349);
    report("`safe` and `live(1)`, filter lock, N = 6", "seconds", run.seconds, AtMost(600.0));
    report("", "GiB", run.peak_bytes / f64::from(1 << 30), AtMost(12.0));
}

/// Here SPIN searches the net as `--to promela` writes it.
fn other_nets(shared: &str) {
    println!(
        "\n| net | markings | ns per firing | bytes per marking | times SPIN's speed |\n|---|---|---|---|---|"
    );
    let contest = |name| (name, format!("{shared}/mcc/{name}/model.pnml"), "");
    for (name, model, defines) in [
        ("bakery, N = 4, K = 4", BAKERY.into(), " -D N=4 -D K=4"),
        (
            "Dijkstra, N = 4, regular",
            "models/locks/dijkstra.ccss".into(),
            " -D N=4 -D MEMORY=regular",
        ),
        ("ring, four words", "tests/bench/wide.ccss".into(), ""),
        contest("Dekker-PT-015"),
        contest("FlexibleBarrier-PT-06a"),
        contest("LamportFastMutEx-PT-4"),
        contest("Peterson-PT-3"),
        contest("SharedMemory-PT-000010"),
    ] {
        let stats = ours(&model, &format!("stats --threads 1{defines}"));
        let promela = ours_once(&model, &format!("translate --to promela{defines}")).stdout;
        let peer = spin::verify(
            &promela,
            ["", "-DSAFETY -DNOREDUCE -DVECTORSZ=4096", "-m10000000 -w24 -E"],
        );
        let markings = stats.count("markings");
        assert_eq!(spin::states(&peer), markings, "{name}");
        let (time, space) =
            (stats.seconds / stats.count("firings") * 1e9, stats.peak_bytes / markings);
        println!(
            "| {name} | {markings} | {time:.0} | {space:.0} | {:.0} |",
            peer.seconds / stats.seconds
        );
    }
}
