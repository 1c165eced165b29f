namespace Gateway.Motion.Submovements;

/// <summary>
/// Cuts a wrist's velocity into elements: along the body's axes when they are known, and else along the earth's.
/// </summary>
internal sealed class ElementCutter
{
    private readonly AxisCutter[] _axes = [new(), new(), new()];
    private bool _inBodyFrame;

    /// <summary>Takes every tick in order, and adds the elements that it ends to <paramref name="ended"/>.</summary>
    public void Update(long tick, in VelocitySample sample, List<Element> ended)
    {
        var isMeasured = sample.State == VelocityState.Measured;
        if (!isMeasured || sample.StartsSegment || sample.Forward.HasValue != _inBodyFrame)
        {
            foreach (var axis in _axes) axis.Break();
            _inBodyFrame = sample.Forward.HasValue;
        }

        if (!isMeasured) return;
        var (velocityMps, firstAxis) = sample.Forward is { } forward
            ? (BodyFrame.FromEarth(sample.EarthMps, forward), ElementAxis.Mediolateral)
            : (sample.EarthMps, ElementAxis.X);
        for (byte axis = 0; axis < 3; axis++) _axes[axis].Update(tick, velocityMps[axis], firstAxis + axis, ended);
    }
}
