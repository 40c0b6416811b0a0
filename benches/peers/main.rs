//! tmp
mod codecs;
mod measure;
use codecs::*;
fn main() {
    let huff = |best| Huff { codec: huff::InMemory::from_env().unwrap(), best };
    let k = huff(false).codec.kernel();
    let mut cs: Vec<Box<dyn Codec>> = vec![Box::new(huff(false))];
    let only = std::env::var("ONLY").is_ok();
    if !only {
        cs.push(Box::new(Huff0::new()));
        cs.push(Box::new(Zxc::new(k)));
    }
    if std::env::var("BEST").is_ok() {
        cs.push(Box::new(huff(true)));
    }
    let mut all = vec![];
    for f in std::env::args().skip(1).filter(|a| !a.starts_with('-')) {
        let b = std::fs::read(&f).unwrap();
        let s = measure::measure(&mut cs, &b);
        if only {
            for _ in 0..10 {
                measure::measure(&mut cs, &b);
            }
            continue;
        }
        print!(
            "{:14}{:9} c {:5.0} {:4.2}x d {:5.0} {:4.2}x z {:4.2}x (h0 {:4.0} {:4.0})",
            f.rsplit('/').next().unwrap(),
            s[0].size,
            s[0].compress,
            s[0].compress / s[1].compress,
            s[0].decompress,
            s[0].decompress / s[1].decompress,
            s[0].decompress / s[2].decompress,
            s[1].compress,
            s[1].decompress
        );
        if let Some(b) = s.get(3) {
            print!(
                " best {:9} 1/{:4.1} d {:4.2}x",
                b.size,
                s[1].compress / b.compress,
                b.decompress / s[1].decompress
            );
        }
        println!();
        all.push(s);
    }
    if only {
        return;
    }
    let g = |f: &dyn Fn(&Vec<measure::Score>) -> f64| measure::geometric_mean(all.iter().map(f));
    println!(
        "geo c {:.2} d {:.2} z {:.2}",
        g(&|s| s[0].compress / s[1].compress),
        g(&|s| s[0].decompress / s[1].decompress),
        g(&|s| s[0].decompress / s[2].decompress)
    );
}
