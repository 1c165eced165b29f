using static Gateway.Motion.Repetitions.ErrorState;

namespace Gateway.Motion.Repetitions;

/// <summary>
/// One step of the forward Kalman filter, kept for the backward pass. That pass is the modified Bryson-Frazier form of the
/// Rauch-Tung-Striebel smoother, which inverts no matrix.
/// </summary>
internal sealed class FilterStep
{
    public const int Ticks = 10;

    private const int MostObservations = 6;

    private readonly double[] _velocityRows = new double[3 * Size], _gains = new double[MostObservations * Size];
    private readonly double[] _correction = new double[Size];
    private readonly (int State, double Weighted)[] _innovations = new (int, double)[MostObservations];
    private int _observations;

    /// <summary>The driven rows of the errors' transition, from the step before to this one.</summary>
    public double[] Transition { get; } = new double[Driven * Size];

    /// <summary>What this step's observations say that the errors were.</summary>
    public ReadOnlySpan<double> Correction => _correction;

    /// <summary>The sensor was as still as a resting limb.</summary>
    public bool IsMotionless { get; set; }

    /// <summary>The sum of the velocity's squared innovations, each over its variance.</summary>
    public double Surprise { get; private set; }

    public void Begin()
    {
        Array.Clear(Transition);
        Array.Clear(_correction);
        for (var i = 0; i < Driven; i++) Transition.Row(i)[i] = 1;
        (_observations, Surprise) = (0, 0);
    }

    /// <summary>Observes the three axes of one error, one after another.</summary>
    public void Observe(ErrorCovariance covariance, int part, Vec3 error, double sd)
    {
        if (_observations == 0) covariance.VelocityRows.CopyTo(_velocityRows);
        for (var axis = 0; axis < 3; axis++)
        {
            var gain = _gains.Row(_observations);
            var innovation = error[axis] - _correction[part + axis];
            var weighted = innovation / covariance.Observe(part + axis, sd, gain);
            _innovations[_observations++] = (part + axis, weighted);
            Surprise += part == Velocity ? innovation * weighted : 0;
            for (var i = 0; i < Size; i++) _correction[i] += gain[i] * innovation;
        }
    }

    /// <summary>
    /// Carries the adjoint back across this step. Returns the smoothed error of the velocity before its correction.
    /// </summary>
    public Vec3 SmoothBack(Span<double> adjoint)
    {
        for (var i = _observations - 1; i >= 0; i--)
            adjoint[_innovations[i].State] += _innovations[i].Weighted - Dot(_gains.Row(i), adjoint);

        var errorMps = new Vec3(
            Dot(_velocityRows.Row(0), adjoint), Dot(_velocityRows.Row(1), adjoint), Dot(_velocityRows.Row(2), adjoint));

        Span<double> driven = stackalloc double[Driven];
        adjoint[..Driven].CopyTo(driven);
        adjoint[..Driven].Clear();
        for (var row = 0; row < Driven; row++)
        {
            for (var column = 0; column < Size; column++) adjoint[column] += Transition[row * Size + column] * driven[row];
        }

        return errorMps;
    }
}
