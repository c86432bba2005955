//! Files in CAAL's dialect run unchanged.

use crate::common::Scratch;

const PROTOCOL: &str = "\
* A sender, a wire and a receiver.
agent Send-1 = in?.'put!.ack#1.Send-1;   * comments may follow code
Wire'' = put!.'get^.Wire'';
Recv = get^.'out.if.'ack#1.Recv;
set Inner = {put!, get^, ack#1};
Impl = (Send-1 | Wire'' | Recv) \\ Inner;
Spec = in?.'out.if.Spec;
";

#[test]
fn its_comments_and_wider_names_work_with_init_and_formula() {
    let scratch = Scratch::with("Protocol.CCS", PROTOCOL);
    let check = |options: &[&str]| {
        let command =
            ["check", "Protocol.CCS", "--init", "Impl", "--formula", "in? leadsto 'out", "--json"];
        scratch.run(&[&command, options].concat()).verdicts()
    };
    assert_eq!(check(&[]), ["violated"]);
    assert_eq!(check(&["--nonblocking", "'out"]), ["holds"]);
}

#[test]
fn two_agents_of_one_file_can_be_compared() {
    let scratch = Scratch::with("p.ccs", PROTOCOL);
    let command = ["compare", "p.ccs", "p.ccs", "--init", "Spec", "--init", "Impl"];
    assert_eq!(scratch.run(&command).code, 1);
    assert_eq!(scratch.run(&[&command[..], &["--weak"]].concat()).code, 0);
}

#[test]
fn relabelling_to_tau_hides() {
    let output = Scratch::with("p.ccs", "P = (a.b.0)[tau/a];").run(&["lts", "p.ccs"]);
    assert_eq!(output.stdout, "des (0,2,3)\n(0,\"tau\",1)\n(1,\"b\",2)\n");
}

#[test]
fn timed_ccs_is_refused_by_name() {
    Scratch::with("p.ccs", "Light = press.(5.tau.Light + press.0);")
        .run(&["stats", "p.ccs"])
        .assert_refused(&["Timed CCS", "p.ccs:1:16"]);
}
