namespace Gateway.Sensors.Clocks;

/// <summary>
/// The offset and drift of a sensor's clock. Arrival time less sensor time is the offset plus a delay that is never negative,
/// so this fits the line that lies under all recent points and closest to them: an edge of their lower convex hull.
/// </summary>
internal sealed class OffsetEnvelope
{
    private const double BucketS = 2;
    private const int MostBuckets = 300, BucketsForDrift = 4;

    /// <summary>A crystal drifts by 0.01 %; the RC oscillator of a home-made sensor by a percent or two.</summary>
    private const double MostDrift = 0.03;

    private readonly List<Point> _least = [], _hull = [];
    private Point _onLine, _leastNow;
    private double _bucketEndsS = double.NaN;

    /// <summary>Steady seconds gained for each second of the sensor's.</summary>
    public double Drift { get; private set; }

    public bool IsEmpty => double.IsNaN(_bucketEndsS);

    public double OffsetS(double sensorS) => _onLine.OffsetS + Drift * (sensorS - _onLine.SensorS);

    public void Add(double sensorS, double arrivalS)
    {
        var point = new Point(sensorS, arrivalS - sensorS);
        var isFirst = IsEmpty;
        if (isFirst || sensorS >= _bucketEndsS)
        {
            if (!isFirst) Fit();
            (_leastNow, _bucketEndsS) = (point, sensorS + BucketS);
        }

        if (HeightS(point) < HeightS(_leastNow)) _leastNow = point;
        if (isFirst || HeightS(point) < 0) _onLine = point;
    }

    public void Clear()
    {
        _least.Clear();
        (_bucketEndsS, Drift) = (double.NaN, 0);
    }

    private double HeightS(Point point) => point.OffsetS - OffsetS(point.SensorS);

    private void Fit()
    {
        if (_least.Count == MostBuckets) _least.RemoveAt(0);
        _least.Add(_leastNow);
        if (_least.Count < BucketsForDrift) return;

        _hull.Clear();
        foreach (var point in _least)
        {
            while (_hull.Count >= 2 && Slope(_hull[^2], _hull[^1]) >= Slope(_hull[^1], point)) _hull.RemoveAt(_hull.Count - 1);
            _hull.Add(point);
        }

        var middleS = (_least[0].SensorS + _least[^1].SensorS) / 2;
        var edge = 1;
        while (_hull[edge].SensorS < middleS) edge++;
        (_onLine, Drift) = (_hull[edge], Math.Clamp(Slope(_hull[edge - 1], _hull[edge]), -MostDrift, MostDrift));
    }

    private static double Slope(Point from, Point to) => (to.OffsetS - from.OffsetS) / (to.SensorS - from.SensorS);

    private readonly record struct Point(double SensorS, double OffsetS);
}
