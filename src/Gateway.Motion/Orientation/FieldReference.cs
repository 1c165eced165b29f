namespace Gateway.Motion.Orientation;

internal enum FieldVerdict
{
    Undisturbed,
    Disturbed,

    /// <summary>This field is good, and the one that gave the heading so far was not.</summary>
    FirstWasDisturbed,
}

/// <summary>
/// Tells the earth's field from a disturbed one by its strength and dip, which do not depend on the heading. Only a field that
/// holds steady while the sensor moves can replace the reference: one near iron or a magnet is steady at rest too.
/// </summary>
internal sealed class FieldReference
{
    // Shares of the field's strength.
    private const double DisturbedShare = 0.15, SteadyShare = 0.1;

    private const double SettlingS = 4, DisturbanceFadesS = 2, ReferenceFollowsS = 20, CandidateFollowsS = 5;

    // Seconds of movement.
    private const double ConfirmedAfterS = 5, ReplacesUnconfirmedAfterS = 10, ReplacesConfirmedAfterS = 20;

    private Vec3 _reference, _candidate;
    private double _ageS, _confirmedS, _candidateSteadyS, _disturbance;

    public FieldVerdict Judge(Vec3 levelField, double durationS, double movingS)
    {
        var field = new Vec3(0, double.Hypot(levelField.X, levelField.Y), levelField.Z);
        _ageS += durationS;
        if (_ageS <= SettlingS || _reference == Vec3.Zero) _reference = field;
        FollowCandidate(field, durationS, movingS);

        var departure = (field - _reference).Length;
        _disturbance = Math.Max(departure, _disturbance * Math.Exp(-durationS / DisturbanceFadesS));
        if (_disturbance < DisturbedShare * _reference.Length)
        {
            _reference = Vec3.Lerp(_reference, field, durationS / ReferenceFollowsS);
            _confirmedS += movingS;
            return FieldVerdict.Undisturbed;
        }

        var wasConfirmed = _confirmedS >= ConfirmedAfterS;
        if (_candidateSteadyS < (wasConfirmed ? ReplacesConfirmedAfterS : ReplacesUnconfirmedAfterS))
            return FieldVerdict.Disturbed;
        (_reference, _confirmedS, _disturbance) = (_candidate, _candidateSteadyS, 0);
        return wasConfirmed ? FieldVerdict.Undisturbed : FieldVerdict.FirstWasDisturbed;
    }

    private void FollowCandidate(Vec3 field, double durationS, double movingS) =>
        (_candidate, _candidateSteadyS) = (field - _candidate).Length < SteadyShare * _candidate.Length
            ? (Vec3.Lerp(_candidate, field, durationS / CandidateFollowsS), _candidateSteadyS + movingS)
            : (field, 0);
}
