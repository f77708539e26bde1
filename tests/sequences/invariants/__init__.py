"""What must hold after every step. These read plain rows, and ask only `metrology` for arithmetic."""

from tests.sequences.invariants import guarantees, holds, links, lists, support

INVARIANTS = [
    guarantees.RefusalsChangeNothing,
    guarantees.OnlyTheRightRoleActs,
    guarantees.NumbersRunOn,
    guarantees.FrozenContentStays,
    guarantees.NoTypistSigns,
    guarantees.ReplacementsKeepReadings,
    guarantees.DueDatesFollowCertificates,
    guarantees.AuditVerifies,
    support.StandingRecordsAreSupported,
    holds.HoldsFollowReadings,
    holds.FindingsAreIndependent,
    links.LinksStay,
    links.LinkedDatesAgree,
    links.ProgressFollowsRecords,
    links.RetiredCustomersOrderNothing,
    lists.ListsShowWhatWasPrinted,
    lists.CustomersSeeOnlyTheirOwn,
]
