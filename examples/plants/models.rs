//! Small plant models, stepped by Euler's method.
//!
//! They use only `+ - * /` and comparisons, whose results IEEE 754 fixes, so every platform writes
//! the same bytes.

/// Each example's name, and its trace as CSV.
pub(crate) fn traces() -> [(&'static str, String); 10] {
    [
        ("air_fuel", air_fuel()),
        ("arch_cars", cars(25.0)),
        ("arch_cars_initially", cars(20.0)),
        ("arch_transmission", car(0.1, 350, |_| (30.0, false))),
        ("arch_transmission_initially", car(0.1, 350, |_| (100.0, false))),
        ("converter", pulses()),
        ("geofence", drone()),
        ("take_off", take_off()),
        ("transmission", car(0.05, 800, hurried_driver)),
        ("valve", valve()),
    ]
}

/// The header, then `time,step(time)` for samples 0 to `last`.
fn record(header: &str, period: f64, last: u32, mut step: impl FnMut(f64) -> String) -> String {
    let times = (0..=last).map(|sample| f64::from(sample) * period);
    let rows: String = times.map(|time| format!("{time:.2},{}\n", step(time))).collect();
    format!("time,{header}\n{rows}")
}

/// Moves `value` one step toward `target`, as a first-order lag.
fn follow(value: &mut f64, target: f64, lag: f64, step: f64) {
    *value += (target - *value) * step / lag;
}

/// Port injection with a fuel film and an integral trim. The throttle opens at 4 s, which makes
/// the mixture lean for a moment, and an injector is partly blocked from 8 s to 10 s.
fn air_fuel() -> String {
    const STEP: f64 = 0.01;
    let (mut air, mut measured_air, mut film, mut trim, mut lambda) = (1.0, 1.0, 1.0, 0.0, 1.0);
    let mut seed = 1_u32;
    record("lambda", STEP, 1400, |time| {
        follow(&mut air, if time < 4.0 { 1.0 } else { 1.4 }, 0.08, STEP);
        follow(&mut measured_air, air, 0.12, STEP);
        let flow = if (8.0..10.0).contains(&time) { 0.75 } else { 1.0 };
        let injected = measured_air * (1.0 + trim) * flow;
        follow(&mut film, injected, 0.25, STEP);
        follow(&mut lambda, air / (0.7 * injected + 0.3 * film), 0.05, STEP);
        trim = f64::clamp(trim + 0.8 * (lambda - 1.0) * STEP, -0.08, 0.08);
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let noise = 0.01 * (f64::from(seed) / f64::from(u32::MAX) - 0.5);
        format!("{:.3}", lambda + noise)
    })
}

/// A vertical take-off at 10 s. From 80 s a hot motor loses power, and the climb fades.
fn take_off() -> String {
    let (mut climb_rate, mut altitude) = (3.0, 0.0);
    record("command,altitude", 1.0, 400, |time| {
        if time >= 80.0 {
            follow(&mut climb_rate, 0.8, 40.0, 1.0);
        }
        if time >= 10.0 {
            altitude += climb_rate;
        }
        format!("{},{altitude:.2}", u8::from(time == 10.0))
    })
}

/// Throttle and brake. Lifting off at 12 s shifts up, and the kick-down soon after shifts back.
fn hurried_driver(time: f64) -> (f64, bool) {
    match time {
        ..1.0 => (0.0, false),
        ..12.0 => (70.0, false),
        ..13.5 => (15.0, false),
        ..26.0 => (100.0, false),
        _ => (0.0, time >= 28.0),
    }
}

/// A car whose gearbox shifts at engine speeds that rise with the throttle.
fn car(step: f64, last: u32, driver: fn(f64) -> (f64, bool)) -> String {
    const RPM_PER_MPH: [f64; 4] = [120.0, 72.0, 50.0, 36.0];
    let (mut speed, mut rpm, mut gear) = (0.0, 800.0, 0);
    record("throttle,brake,speed,rpm,gear", step, last, |time| {
        let (throttle, brake) = driver(time);
        let upshift_rpm = 1700.0 + 30.0 * throttle;
        if gear < 3 && speed * RPM_PER_MPH[gear] > upshift_rpm {
            gear += 1;
        } else if gear > 0 && speed * RPM_PER_MPH[gear - 1] < 0.85 * upshift_rpm {
            gear -= 1;
        }
        let drive = 0.0009 * throttle * RPM_PER_MPH[gear];
        let drag = 0.1 + 0.00015 * speed * speed + if brake { 7.0 } else { 0.0 };
        speed = f64::max(speed + (drive - drag) * step, 0.0);
        let slip = 3.0 * throttle;
        follow(&mut rpm, f64::max(speed * RPM_PER_MPH[gear] + slip, 800.0), 0.2, step);
        format!("{throttle},{},{speed:.1},{rpm:.0},{}", u8::from(brake), gear + 1)
    })
}

/// The first car is fast and slow by turns of so many seconds. Each other one drives faster the
/// wider its gap is.
fn cars(turn: f64) -> String {
    const STEP: f64 = 0.5;
    let mut to_go = [1900.0, 1910.0, 1920.0, 1930.0, 1940.0];
    let mut speeds = [0.0; 5];
    record("y1,y2,y3,y4,y5", STEP, 260, |time| {
        follow(&mut speeds[0], if time % (2.0 * turn) < turn { 16.0 } else { 1.0 }, 3.0, STEP);
        for car in 1..5 {
            let gap = to_go[car] - to_go[car - 1];
            follow(&mut speeds[car], f64::max((gap - 6.0) / 1.5, 0.0), 0.8, STEP);
        }
        for (to_go, speed) in to_go.iter_mut().zip(speeds) {
            *to_go -= speed * STEP;
        }
        to_go.map(|metres| format!("{metres:.1}")).join(",")
    })
}

/// A pulse each 150 ns, through an amplifier that rings and a 10-bit converter. The third pulse is
/// too short, the fifth too high, and the load of the seventh rings for too long.
fn pulses() -> String {
    let (mut level, mut slope, mut seed) = (0.0, 0.0, 1_u32);
    let row = |nanosecond: u32| {
        let (pulse, age) = (nanosecond / 150, nanosecond % 150);
        let width = if pulse == 2 { 6 } else { 25 };
        let height = if pulse == 4 { 540.0 } else { 360.0 };
        let damping = if pulse == 6 && age >= 30 + width { 0.1 } else { 0.5 };
        let drive = if (30..30 + width).contains(&age) { height } else { 0.0 };
        slope += 0.2 * (drive - level) - damping * slope;
        level += slope;
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let code = (level as i32 + (seed >> 30) as i32 - 2).clamp(-512, 511);
        format!("{nanosecond},{code}\n")
    };
    format!("time [ns],code\n{}", (0..1203).map(row).collect::<String>())
}

/// A drone flies round three waypoints. A gust at 22 s pushes it over the field's cut corner.
fn drone() -> String {
    const STEP: f64 = 0.2;
    let (mut position, mut velocity) = ([0.0, 0.0], [0.0, 0.0]);
    record("x,y", STEP, 300, |time| {
        let waypoint = match time {
            ..12.0 => [85.0, 5.0],
            ..32.0 => [80.0, 58.0],
            ..45.0 => [10.0, 60.0],
            _ => [5.0, 5.0],
        };
        let wind = if (22.0..24.0).contains(&time) { 5.0 } else { 0.0 };
        for axis in 0..2 {
            let wanted = f64::clamp(0.5 * (waypoint[axis] - position[axis]), -10.0, 10.0);
            follow(&mut velocity[axis], wanted + wind, 0.6, STEP);
            position[axis] += velocity[axis] * STEP;
        }
        format!("{:.1},{:.1}", position[0], position[1])
    })
}

/// A valve opens four times, and sticks for 40 ms the third time. A row is one event: a command, a
/// pressure that has moved by 2 bar or is 200 ms old, or a temperature after 100 ms to 228 ms.
fn valve() -> String {
    const STEP: f64 = 0.000_01;
    const COMMANDS: [u32; 8] =
        [21_337, 58_112, 102_905, 131_470, 170_061, 262_518, 291_244, 322_790];
    let (mut pressure, mut temperature, mut seed) = (0.0, 66.0, 1_u32);
    let (mut sent_pressure, mut pressure_due, mut temperature_due) = (0.0, 20_000, 13_000);
    let mut csv = String::from("time [us],open,pressure,temperature\n0,0,0.0,66.0\n");
    for step in 1..=400_000 {
        let commands = COMMANDS.partition_point(|&command| command <= step);
        let is_open = commands % 2 == 1;
        let flows = is_open && !(commands == 5 && step < COMMANDS[4] + 4_000);
        follow(&mut pressure, if flows { 160.0 } else { 0.0 }, 0.015, STEP);
        follow(&mut temperature, if flows { 80.0 } else { 62.0 }, 2.0, STEP);
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let noise = f64::from(seed) / f64::from(u32::MAX) - 0.5;

        let mut cells = [String::new(), String::new(), String::new()];
        if COMMANDS.contains(&step) {
            cells[0] = u8::from(is_open).to_string();
        }
        if f64::abs(pressure - sent_pressure) >= 2.0 || step == pressure_due {
            (sent_pressure, pressure_due) = (pressure, step + 20_000);
            cells[1] = format!("{:.1}", f64::max(pressure + noise, 0.0));
        }
        if step == temperature_due {
            temperature_due += 10_000 + 100 * (seed >> 25);
            cells[2] = format!("{temperature:.1}");
        }
        if cells.iter().any(|cell| !cell.is_empty()) {
            csv += &format!("{},{}\n", 10 * step, cells.join(","));
        }
    }
    csv
}
