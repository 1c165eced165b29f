namespace Gateway.Motion.Orientation;

/// <summary>Mahony, Hamel and Pflimlin (2008): feedback in proportion to the error, whose integral is the bias.</summary>
internal sealed class MahonyFilter : ComplementaryFilter
{
    private const double ProportionalPerS = 0.5, IntegralPerS2 = 0.005;

    protected override Vec3 CorrectedRateRadps(Vec3 measuredRadps, Vec3 error)
    {
        GyroscopeBiasRadps -= error * (IntegralPerS2 * Grid.StepS);
        return measuredRadps - GyroscopeBiasRadps + error * ProportionalPerS;
    }
}
