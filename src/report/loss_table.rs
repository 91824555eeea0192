//! The table of quantization losses.

use std::fmt;

use super::table::without_minus_zero;
use crate::sweep::Losses;

impl fmt::Display for Losses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |f: &mut fmt::Formatter<'_>,
                    [engine, bits, frac, internal, ebn0, lost, total, errors]: [&str; 8]| {
            writeln!(
                f,
                "{engine:6} {bits:>8} {frac:>4} {internal:>8} {ebn0:>14} {lost:>18} {total:>20} {errors:>11}"
            )
        };
        writeln!(f, "Eb/N0 and loss in dB at FER {:e}, with 95% intervals", self.target_fer)?;
        line(
            f,
            [
                "engine",
                "LLR bits",
                "frac",
                "internal",
                "Eb/N0",
                "quantization loss",
                "implementation loss",
                "errors",
            ],
        )?;
        for row in &self.rows {
            let or_dash = |cell: Option<String>| cell.unwrap_or_else(|| "-".into());
            let [bits, frac, internal] = [row.llr_bits, row.llr_frac, row.internal_bits]
                .map(|bits| or_dash(bits.map(|bits| bits.to_string())));
            let [lost, total] =
                [row.quantization_loss, row.implementation_loss].map(|loss| {
                    or_dash(loss.map(|loss| {
                        format!("{:+.3} ± {:.3}", without_minus_zero(loss.db, 3), loss.margin_db)
                    }))
                });
            let ebn0 =
                row.ebn0.map_or("no crossing".into(), |at| format!("{:.3} ± {:.3}", at.db, at.margin_db));
            let errors = or_dash(row.frame_errors.map(|[above, below]| format!("{above}, {below}")));
            line(f, [&row.engine.to_string(), &bits, &frac, &internal, &ebn0, &lost, &total, &errors])?;
        }
        write!(
            f,
            "Quantization loss is against float, implementation loss against golden; below 0 is a gain."
        )
    }
}
