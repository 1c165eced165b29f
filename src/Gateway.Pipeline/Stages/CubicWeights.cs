using System.Runtime.CompilerServices;
using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>How much each of four unevenly spaced samples adds to a cubic Hermite curve between the middle two.</summary>
internal readonly struct CubicWeights
{
    private readonly double _before, _from, _to, _after;

    /// <summary>At the end of a segment, the outer time is the same as the inner one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CubicWeights(double beforeS, double fromS, double toS, double afterS, double atS)
    {
        var spanS = toS - fromS;
        var u = Along = (atS - fromS) / spanS;
        var (startSlope, endSlope) = (u * (1 - u) * (1 - u), u * u * (u - 1));
        var (outerBefore, innerBefore) = SlopeWeights(fromS - beforeS, spanS);
        var (outerAfter, innerAfter) = SlopeWeights(afterS - toS, spanS);
        var rise = u * u * (3 - 2 * u) + startSlope * innerBefore + endSlope * innerAfter;
        (_before, _after) = (-startSlope * outerBefore, endSlope * outerAfter);
        (_from, _to) = (1 - rise - _before, rise - _after);
    }

    /// <summary>From 0 at the first of the middle samples to 1 at the second.</summary>
    public double Along { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Of(in Vec3 before, in Vec3 from, in Vec3 to, in Vec3 after) =>
        before * _before + from * _from + to * _to + after * _after;

    /// <summary>The slope at an inner sample, times the span, as weights of the outer and the inner difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Outer, double Inner) SlopeWeights(double outerS, double spanS)
    {
        if (outerS <= 0) return (0, 1);
        var share = spanS / (outerS + spanS);

        // The parabola through three samples is exact for smooth movement, but across a wide gap it magnifies noise.
        return spanS <= 4 * outerS ? (share * spanS / outerS, 1 - share) : (share, share);
    }
}
