namespace Gateway.Motion.Orientation;

/// <summary>
/// The mean field over an interval, in the gyroscope's frame. A magnetometer is slower than the gyroscope beside it, so a turn
/// drags the field along. How late it is shows in how the mean follows the turning, and is learnt by least squares.
/// </summary>
internal sealed class FieldAverage
{
    /// <summary>As much evidence for no delay as one brisk turn gives, and a memory of some minutes of turning.</summary>
    private const double PriorRad2ps2 = 20, MemoryRad2ps2 = 2000;

    /// <summary>A change of the field that this delay cannot explain is a disturbance.</summary>
    private const double LongestDelayS = 0.1;

    private Vec3 _sumUt, _dragSumUtps, _lastUt, _lastDragUtps;
    private int _count;
    private double _delayS, _evidenceRad2ps2 = PriorRad2ps2;

    public void Add(in ImuSample sample, in Mat3 axes)
    {
        _sumUt += sample.MagneticFieldUt * axes;
        _dragSumUtps += sample.AngularRateRadps.Cross(sample.MagneticFieldUt) * axes;
        _count++;
    }

    /// <summary>Ends the interval. Null if it had no field.</summary>
    public Vec3? Take()
    {
        if (_count == 0) return null;
        var (meanUt, dragUtps) = (_sumUt / _count, _dragSumUtps / _count);
        var (changeUt, dragChangeUtps) = (meanUt - _lastUt, dragUtps - _lastDragUtps);
        if (changeUt.Length < LongestDelayS * dragChangeUtps.Length && Math.Min(meanUt.Length, _lastUt.Length) > changeUt.Length)
        {
            var weightRad2ps2 = dragChangeUtps.LengthSquared / meanUt.LengthSquared;
            _evidenceRad2ps2 = Math.Min(_evidenceRad2ps2, MemoryRad2ps2) + weightRad2ps2;
            _delayS += (changeUt.Dot(dragChangeUtps) / dragChangeUtps.LengthSquared - _delayS) * weightRad2ps2 / _evidenceRad2ps2;
        }

        (_lastUt, _lastDragUtps, _sumUt, _dragSumUtps, _count) = (meanUt, dragUtps, Vec3.Zero, Vec3.Zero, 0);
        return meanUt - dragUtps * _delayS;
    }
}
