//! Codes from ENTSO-E's lists.

use crate::Rules;

/// A document that is a complete set of bids, and replaces those sent before.
pub(super) const COMPLETE_SET: &str = "B40";
pub(super) const CONTAINMENT: &str = "A52";
pub(super) const AUTOMATIC: &str = "A51";
pub(super) const MANUAL: &str = "A47";
/// Fingrid's FCR-N and FCR-D.
pub(super) const NORMAL: &str = "C26";
pub(super) const DISTURBANCE: &str = "C27";
pub(super) const DYNAMIC: &str = "Z02";
pub(super) const STATIC: &str = "Z03";
pub(super) const UP: &str = "A01";
pub(super) const DOWN: &str = "A02";
pub(super) const BOTH_WAYS: &str = "A03";
pub(super) const YES: &str = "A01";

/// Containment reserve goes to the system operator, and restoration reserve to the Nordic platform that allocates it.
pub(super) fn receiver_role(rules: &Rules, is_containment: bool) -> &str {
    rules.details.receiver_role.as_deref().unwrap_or(if is_containment { "A04" } else { "A34" })
}
