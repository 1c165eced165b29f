namespace Gateway.Motion.Orientation;

/// <summary>Madgwick, Harrison and Vaidyanathan (2011): a step of fixed size down the gradient of the error.</summary>
internal sealed class MadgwickFilter : ComplementaryFilter
{
    /// <summary>The gain of the arm-use studies. It is a quaternion's rate, which is half the rate of turn.</summary>
    private const double Beta = 0.1;

    protected override Vec3 CorrectedRateRadps(Vec3 measuredRadps, Vec3 error) => measuredRadps + error.Normalized() * (2 * Beta);
}
