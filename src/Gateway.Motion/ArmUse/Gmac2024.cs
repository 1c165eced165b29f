using Gateway.Motion.Signals;

namespace Gateway.Motion.ArmUse;

/// <summary>The two parameter sets of Balasubramanian (IEEE TNSRE 32, 2024).</summary>
/// <param name="PitchWindowS">Acceleration is averaged over this before the forearm's pitch is taken from it.</param>
/// <param name="RaisedAboveDeg">The pitch above which use can begin.</param>
/// <param name="LoweredBelowDeg">The pitch below which it ends.</param>
/// <param name="HighPassHz">Takes gravity out of the amount of movement.</param>
internal sealed record Gmac2024Settings(double PitchWindowS, double RaisedAboveDeg, double LoweredBelowDeg, double HighPassHz)
{
    public static Gmac2024Settings General { get; } = new(1, 10, -30, 0.01);

    public static Gmac2024Settings AffectedArm { get; } = new(Grid.StepS, 20, -20, 0.1);

    public static Gmac2024Settings For(bool isAffected) => isAffected ? AffectedArm : General;
}

/// <summary>An arm is in use while its forearm is raised and it moves. Causal, and needs only the accelerometer.</summary>
internal sealed class Gmac2024(Gmac2024Settings settings)
{
    private const double AmountWindowS = 0.5;

    /// <summary>The paper's 0.1, which has no stated unit. Its data are in g.</summary>
    private const double MovingAboveMps2 = 0.1 * Units.GravityMps2;

    private readonly double _raisedSine = Math.Sin(settings.RaisedAboveDeg * Units.RadPerDeg);
    private readonly double _loweredSine = Math.Sin(settings.LoweredBelowDeg * Units.RadPerDeg);
    private readonly MovingMean[] _axes =
        [.. Enumerable.Range(0, 3).Select(_ => new MovingMean(Grid.Ticks(settings.PitchWindowS)))];
    private readonly VectorFilter _highPass = new(Butterworth.HighPass(2, settings.HighPassHz));
    private readonly MovingMean _amount = new(Grid.Ticks(AmountWindowS));
    private bool _isRaised;

    /// <summary>Begins a segment, as if the arm had always lain as it does now.</summary>
    public void Restart(Vec3 accelerationMps2)
    {
        foreach (var axis in _axes) axis.Restart();
        _amount.Restart();
        _highPass.SettleAt(accelerationMps2);
        _isRaised = false;
    }

    public bool Update(Vec3 accelerationMps2)
    {
        var (x, y, z) = accelerationMps2;
        var up = new Vec3(_axes[0].Update(x), _axes[1].Update(y), _axes[2].Update(z));
        _isRaised = up.X > up.Length * (_isRaised ? _loweredSine : _raisedSine);
        var isMoving = _amount.Update(_highPass.Update(accelerationMps2).Length) > MovingAboveMps2;
        return _isRaised && isMoving;
    }
}
