using Gateway.Motion;

namespace Gateway.Simulation.Person;

/// <summary>Who the simulated person is, and what their sensors are like. The same settings give the same samples.</summary>
internal sealed record PersonSettings
{
    public int Seed { get; init; } = 1;

    public double HeightM { get; init; } = 1.72;

    public Side AffectedSide { get; init; } = Side.Left;

    /// <summary>
    /// From 0 (healthy) to 1 (severe). The affected arm moves more slowly, less far, more jerkily, with more help from the
    /// trunk, and less often.
    /// </summary>
    public double Impairment { get; init; }

    /// <summary>Scales noise and bias: 1 is a consumer IMU, 0 a perfect one.</summary>
    public double Noise { get; init; } = 1;

    public bool HasMagnetometer { get; init; }

    /// <summary>Each sensor is turned from the standard mounting by this angle, about an axis of its own.</summary>
    public double MountingErrorDeg { get; init; }

    /// <summary>The direction first faced, anticlockwise from east.</summary>
    public double FacingDeg { get; init; }

    public double ImpairmentOf(Side side) => side == AffectedSide ? Impairment : 0;
}
