using System.Runtime.CompilerServices;
using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>Finds saturation when the range is not known, as in a file: a flat top at the largest value yet seen.</summary>
internal sealed class ClippingCheck
{
    // Just inside the narrowest ranges sold, 2 g and 245 °/s, and the widest in common use, 16 g and 2000 °/s.
    private readonly FlatTop _acceleration = new(1.9 * Units.GravityMps2, 15.98 * Units.GravityMps2);
    private readonly FlatTop _rate = new(240 * Units.RadPerDeg, 1998 * Units.RadPerDeg);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Update(in ImuSample sample) =>
        _acceleration.Update(sample.AccelerationMps2) | (sample.HasGyroscope && _rate.Update(sample.AngularRateRadps));

    private sealed class FlatTop(double narrowestRange, double widestRange)
    {
        // Two equal values can be a repeated frame, or the crest of a smooth peak.
        private const int LeastRun = 3;

        private double _peak, _previous;
        private int _run;
        private bool _peakIsRange;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Update(in Vec3 value)
        {
            var size = double.MaxNative(Math.Abs(value.X), double.MaxNative(Math.Abs(value.Y), Math.Abs(value.Z)));
            (var previous, _previous) = (_previous, size);
            if (size < narrowestRange) return false;
            _run = size == previous ? _run + 1 : 1;

            // The two ends of a range differ by a count or so.
            if (size > _peak * 1.002) (_peak, _peakIsRange) = (size, false);
            var isAtPeak = size > _peak * 0.998;
            _peakIsRange |= isAtPeak && _run >= LeastRun;
            return (isAtPeak && _peakIsRange) || size >= widestRange;
        }
    }
}
