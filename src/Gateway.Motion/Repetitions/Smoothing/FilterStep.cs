using static Gateway.Motion.Repetitions.Smoothing.ErrorState;

namespace Gateway.Motion.Repetitions.Smoothing;

/// <summary>
/// One step of the forward Kalman filter, kept for the backward pass. That pass is the modified Bryson-Frazier form of the
/// Rauch-Tung-Striebel smoother, which inverts no matrix.
/// </summary>
internal sealed class FilterStep
{
    public const int Ticks = 10;

    private const int MostObservations = 6;

    private readonly double[] _drivenRows = new double[Driven * Size], _predicted = new double[Driven];
    private readonly double[] _gains = new double[MostObservations * Size], _sights = new double[MostObservations * Size];
    private readonly (double Innovation, double Variance)[] _innovations = new (double, double)[MostObservations];
    private int _observations;

    /// <summary>The driven rows of the errors' transition, from the step before to this one.</summary>
    public double[] Transition { get; } = new double[Driven * Size];

    public void Begin()
    {
        Array.Clear(Transition);
        for (var i = 0; i < Driven; i++) Transition.Row(i)[i] = 1;
        _observations = 0;
    }

    /// <summary>Carries the errors and their covariance across this step.</summary>
    public void Predict(double[] errors, ErrorCovariance covariance, in StepNoise noise)
    {
        for (var i = 0; i < Driven; i++) _predicted[i] = Dot(Transition.Row(i), errors);
        _predicted.CopyTo(errors, 0);
        covariance.Predict(Transition);
        noise.AddTo(covariance);
        covariance.DrivenRows.CopyTo(_drivenRows);
    }

    /// <summary>Observes one state, plus a multiple of the lever. Returns the squared innovation over its variance.</summary>
    public double Observe(double[] errors, ErrorCovariance covariance, int state, Vec3 ofLever, double value, double sd)
    {
        var sight = _sights.Row(_observations);
        var gain = _gains.Row(_observations);
        sight.Clear();
        sight[state] = 1;
        AddToPart(sight, Lever, ofLever);
        covariance.Multiply(sight, gain);
        var (innovation, variance) = (value - Dot(sight, errors), Dot(sight, gain) + sd * sd);
        _innovations[_observations++] = (innovation, variance);
        covariance.AddOuter(gain, gain, -1 / variance);
        foreach (ref var each in gain) each /= variance;
        AddScaled(errors, gain, innovation);
        return innovation * innovation / variance;
    }

    /// <summary>Carries the adjoint back across this step, and returns the errors at its end given all steps.</summary>
    public (Vec3 AttitudeRad, Vec3 VelocityMps) SmoothBack(Span<double> adjoint)
    {
        for (var i = _observations - 1; i >= 0; i--)
        {
            var (innovation, variance) = _innovations[i];
            AddScaled(adjoint, _sights.Row(i), innovation / variance - Dot(_gains.Row(i), adjoint));
        }

        Span<double> errors = stackalloc double[Driven];
        for (var i = 0; i < Driven; i++) errors[i] = _predicted[i] + Dot(_drivenRows.Row(i), adjoint);
        ErrorCovariance.PullBack(adjoint, Transition);
        return (Part(errors, Attitude), Part(errors, Velocity));
    }

    /// <summary>The same for the adjoint's covariance. Returns the RMS length of the smoothed velocity's error.</summary>
    public double SmoothBack(ErrorCovariance adjoint)
    {
        Span<double> product = stackalloc double[Size];
        for (var i = _observations - 1; i >= 0; i--)
        {
            adjoint.Multiply(_gains.Row(i), product);
            adjoint.AddOuter(_sights.Row(i), _sights.Row(i), 1 / _innovations[i].Variance + Dot(_gains.Row(i), product));
            adjoint.AddOuter(_sights.Row(i), product, -1);
            adjoint.AddOuter(product, _sights.Row(i), -1);
        }

        var variance = 0.0;
        for (var i = Velocity; i < Velocity + 3; i++)
        {
            adjoint.Multiply(_drivenRows.Row(i), product);
            variance += _drivenRows.Row(i)[i] - Dot(_drivenRows.Row(i), product);
        }

        adjoint.PullBack(Transition);
        return Math.Sqrt(Math.Max(0, variance));
    }
}
