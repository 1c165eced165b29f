namespace Gateway.Motion.ArmUse;

/// <summary>The mean of the latest values, or of as many as there have been.</summary>
internal sealed class MovingMean(int length)
{
    private readonly double[] _values = new double[length];
    private double _sum;
    private int _next, _count;

    public void Restart() => (_sum, _next, _count) = (0, 0, 0);

    public double Update(double value)
    {
        if (_count < length) _count++;
        else _sum -= _values[_next];
        _sum += _values[_next] = value;
        if (++_next == length) _next = 0;
        return _sum / _count;
    }
}
