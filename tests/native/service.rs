//! The service at work: its API, a whole class, and replicas behind nginx.

use std::net::TcpListener;
use std::process::{Child, Command};
use std::sync::Barrier;

use serde_json::json;

use crate::support::root;
use crate::support::service::{Client, Kernel, Service, assert_has, check_repl_cases, eventually};

#[test]
fn recorded_sessions() {
    let service = Service::start(&[]);
    check_repl_cases(|cells| {
        let kernel = service.client.kernel();
        let answers = cells.iter().map(|cell| kernel.try_run(cell).1).collect();
        assert_eq!(
            service.client.request("DELETE", &kernel.path, json!({})).0,
            200
        );
        answers
    });
}

#[test]
fn output_streams_and_a_dropped_connection_resumes() {
    let service = Service::start(&[]);
    let kernel = service.client.kernel();
    kernel.run("int runs[0] = 0;");
    let cell = json!({ "type": "run", "cell": 2, "pauses": true, "input": "{runs[0]++;\n  breakpt(\"é\"); puts(\"on\"); for(;;){}}" });
    let mut channel = kernel.channel(1);
    channel.send(cell.clone());
    let paused = channel.next("paused");
    assert_eq!(paused["stack"], json!(["in the cell (cell, line 2)"]));
    channel.send(json!({ "type": "continue" }));
    assert_has(channel.next("output")["text"].as_str().unwrap(), &["on"]);
    drop(channel);

    let mut channel = kernel.channel(paused["seq"].as_u64().unwrap());
    assert_has(channel.next("output")["text"].as_str().unwrap(), &["on"]);
    channel.send(cell);
    channel.send(json!({ "type": "interrupt" }));
    assert_has(
        &channel.next("result").to_string(),
        &["interrupted", "breakpt: é\\non\\n"],
    );
    channel.send(json!({ "type": "run", "pauses": true, "input": "{runs[0] += 10; breakpt(\"\"); runs[0]++;}" }));
    channel.next("paused");
    channel.send(json!({ "type": "abandon" }));
    assert_has(&channel.next("result").to_string(), &["abandoned"]);
    assert_eq!(kernel.run("int_exp(runs[0])"), "10");
}

#[test]
fn a_program_is_compiled_and_run() {
    let service = Service::start(&[]);
    let run = |source: &str| {
        service
            .client
            .request("POST", "run", json!({ "source": source, "std": "c11" }))
            .1
    };
    let threads = "#include <pthread.h>\n#include <stdio.h>\nvoid *say(void *text){puts(text); return 0;}\nint main(){pthread_t t; pthread_create(&t, 0, say, \"hi\"); pthread_join(t, 0); return 3;}";
    assert_has(
        &run(threads).to_string(),
        &["\"output\":\"hi\\n\"", "status 3"],
    );
    assert_has(
        run("int main(){\n  return x;}")["text"].as_str().unwrap(),
        &["result:2: 'x' undeclared"],
    );
    eventually(|| service.client.get("status").1["kernels"] == 0);
}

fn family(process: u32) -> Vec<u32> {
    let children = std::fs::read_to_string(format!("/proc/{process}/task/{process}/children"))
        .unwrap_or_default();
    children
        .split_whitespace()
        .flat_map(|child| family(child.parse().unwrap()))
        .chain([process])
        .collect()
}

#[test]
fn no_process_outlives_the_service() {
    for is_clean in [true, false] {
        let mut service = Service::start(&[]);
        let kernel = service.client.kernel();
        kernel.run("if(!fork()){setpgid(0, 0); pause();}");
        let processes = family(service.child.id());
        assert!(processes.len() >= 6, "{processes:?}");
        if is_clean {
            assert_eq!(service.stop(), Some(0));
        } else {
            service.child.kill().unwrap();
        }
        let is_gone = |process| {
            std::fs::read_to_string(format!("/proc/{process}/stat"))
                .map_or(true, |stat| stat.contains(") Z "))
        };
        eventually(|| processes.iter().all(is_gone));
    }
}

/// A pupil's cells and their values.
fn lesson(pupil: usize) -> [(String, String); 3] {
    [
        (format!("int mine[0] = {pupil};"), "done".into()),
        ("mine[0] *= 2;".into(), "done".into()),
        ("int_exp(mine[0])".into(), (2 * pupil).to_string()),
    ]
}

#[test]
fn a_class_of_forty_works_beside_a_loop_and_a_memory_hog() {
    let service = Service::start(&["--cell-seconds", "300"]);
    let client = &service.client;
    let bell = &Barrier::new(40);
    let looper = client.kernel();
    let mut looping = looper.channel(0);
    looping.send(json!({ "type": "run", "input": "{puts(\"off\"); for(;;){}}" }));
    looping.next("output");
    std::thread::scope(|class| {
        class.spawn(|| {
            assert_has(
                &client
                    .kernel()
                    .run("for(;;)memset(malloc(1 << 20), 1, 1 << 20);"),
                &["error"],
            )
        });
        for pupil in 0..40 {
            class.spawn(move || {
                bell.wait();
                let kernel = client.kernel();
                lesson(pupil)
                    .iter()
                    .for_each(|(cell, value)| assert_eq!(kernel.run(cell), *value));
            });
        }
    });
    looping.send(json!({ "type": "interrupt" }));
    assert_has(&looping.next("result").to_string(), &["interrupted"]);
}

struct Nginx(Child);

impl Drop for Nginx {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

#[test]
fn a_class_carries_on_when_one_of_two_replicas_behind_nginx_is_killed() {
    let mut replicas = [Service::start(&[]), Service::start(&[])];
    let folder = tempfile::tempdir().unwrap();
    let address = TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .to_string();
    let site = std::fs::read_to_string(root().join("deploy/nginx.conf")).unwrap();
    let site = site
        .lines()
        .filter(|line| !line.contains("ssl_"))
        .collect::<Vec<_>>()
        .join("\n")
        .replace("443 ssl", &address);
    let site = site
        .replace("127.0.0.1:8081", &replicas[0].client.address)
        .replace("127.0.0.1:8082", &replicas[1].client.address);
    let paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        .map(|kind| format!("{kind}_temp_path {kind};"))
        .concat();
    let whole = format!(
        "daemon off; master_process off; pid pid; error_log log; events {{}} http {{ {paths}\n{site}\n}}"
    );
    std::fs::write(folder.path().join("nginx.conf"), whole).unwrap();
    let _nginx = Nginx(
        Command::new("/usr/sbin/nginx")
            .arg("-p")
            .arg(folder.path())
            .args(["-c", "nginx.conf", "-e", "log"])
            .spawn()
            .unwrap(),
    );
    let proxy = Client::new(&address);
    eventually(|| proxy.get("health").0 == 200);

    let join = |pupil: usize| {
        let kernel = Client {
            affinity: pupil,
            ..proxy.clone()
        }
        .kernel();
        lesson(pupil)[..2]
            .iter()
            .for_each(|(cell, value)| assert_eq!(kernel.run(cell), *value));
        kernel
    };
    let mut kernels: Vec<Kernel> = Vec::new();
    let count = |replica: &Service| replica.client.get("status").1["kernels"].as_u64().unwrap();
    while kernels.len() < 8 || replicas.iter().any(|replica| count(replica) == 0) {
        kernels.push(join(kernels.len()));
    }
    assert_eq!(kernels[0].channel(0).next("result")["text"], "done");
    let doomed = count(&replicas[0]);
    replicas[0]
        .child
        .kill()
        .and_then(|()| replicas[0].child.wait())
        .unwrap();

    let mut replayed = 0;
    for (pupil, mut kernel) in kernels.into_iter().enumerate() {
        // This is what the page does.
        if kernel.client.get(&kernel.path).0 == 404 {
            kernel = join(pupil);
            replayed += 1;
        }
        let [.., (cell, value)] = lesson(pupil);
        assert_eq!(kernel.run(&cell), value);
    }
    assert_eq!(replayed, doomed);
}
