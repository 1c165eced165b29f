using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Submovements;

namespace Gateway.Measures.Submovements;

/// <summary>For how long a wrist's velocity was measured, and why not for longer.</summary>
internal sealed class VelocityCoverage
{
    /// <summary>By <see cref="VelocityState"/>.</summary>
    private static readonly string[] Gaps =
        [ElementGaps.NoSignal, ElementGaps.NoGyroscope, ElementGaps.Saturated, ElementGaps.ShortSegment, ElementGaps.Implausible];

    private readonly int[] _ticksByState = new int[Gaps.Length + 1];
    private int _bodyFrameTicks;

    public double SignalS => Grid.TimeS(_ticksByState.Sum() - _ticksByState[(int)VelocityState.NoSignal]);

    public double MeasuredS => Grid.TimeS(_ticksByState[(int)VelocityState.Measured]);

    public double BodyFrameS => Grid.TimeS(_bodyFrameTicks);

    /// <summary>The one of <see cref="ElementGaps"/> that cost the most time; null if none cost any.</summary>
    public string? MainGap => Gaps.Zip(_ticksByState).MaxBy(gap => gap.Second) is (var name, > 0) ? name : null;

    public void AddUnmeasured(VelocityState state) => _ticksByState[(int)state]++;

    public void Add(in VelocitySample sample)
    {
        _ticksByState[(int)sample.State]++;
        if (sample is { State: VelocityState.Measured, Forward: not null }) _bodyFrameTicks++;
    }
}
