using Gateway.Motion.Orientation;
using Gateway.Motion.Signals;

namespace Gateway.Motion.Joints;

/// <summary>
/// A stretch of one arm's angles, smoothed without lag, with their derivatives and torques. Its buffers are reused. Trunk
/// rotation is counted from the start of the stretch, since the usual zero moves.
/// </summary>
internal sealed class JointSeries(int length, InverseDynamics? dynamics)
{
    /// <summary>The smoothing needs this much on either side of a tick; nearer than that to a gap, values are NaN.</summary>
    public const int MarginTicks = 25;

    private readonly VectorFilter _smoothing = new(Butterworth.LowPass(2, 6));
    private readonly ArmAngles[] _measured = new ArmAngles[length];
    private readonly JointValues[] _smoothRad = new JointValues[length];
    private readonly Vec3[] _signal = new Vec3[length];

    public int Length => length;

    public ref readonly ArmAngles this[int index] => ref _measured[index];

    public void Load(BodyTracker body, Side side, long firstTick)
    {
        body.Recall(side, firstTick, _measured);
        foreach (var dof in Dofs.All) Smooth(dof);
    }

    public JointValues AnglesRad(int index) => index >= 0 && index < length ? _smoothRad[index] : JointValues.Unknown;

    public JointValues RatesRadps(int index) => (AnglesRad(index + 1) - AnglesRad(index - 1)) * (Grid.RateHz / 2.0);

    public JointValues AccelerationsRadps2(int index) =>
        (AnglesRad(index + 1) + AnglesRad(index - 1) - AnglesRad(index) * 2) * (Grid.RateHz * Grid.RateHz);

    public JointValues JerksRadps3(int index) =>
        (AccelerationsRadps2(index + 1) - AccelerationsRadps2(index - 1)) * (Grid.RateHz / 2.0);

    /// <summary>Known when height, mass and every angle up to the forearm are. An unmeasured wrist is taken as stiff.</summary>
    public JointTorques Torques(int index)
    {
        if (dynamics is null) return JointTorques.Unknown;
        var (anglesRad, ratesRadps, accelerationsRadps2) = (AnglesRad(index), RatesRadps(index), AccelerationsRadps2(index));
        JointValues unmeasured = default;
        for (var dof = Dof.TrunkFlexion; dof <= Dof.WristDeviation; dof++)
        {
            if (!double.IsNaN(accelerationsRadps2[dof])) continue;
            if (dof < Dof.WristFlexion) return JointTorques.Unknown;
            (anglesRad[dof], ratesRadps[dof], accelerationsRadps2[dof], unmeasured[dof]) = (0, 0, 0, double.NaN);
        }

        var (focalNm, interactionNm, gravityNm, muscleNm) = dynamics.Solve(anglesRad, ratesRadps, accelerationsRadps2);
        return new(focalNm + unmeasured, interactionNm + unmeasured, gravityNm + unmeasured, muscleNm + unmeasured);
    }

    private void Smooth(Dof dof)
    {
        double AngleRad(int index) => dof == Dof.TrunkRotation ? _measured[index].TrunkHeadingRad : _measured[index].Rad[dof];
        for (var i = 0; i < length; i++) _smoothRad[i][dof] = double.NaN;
        for (int start = 0, end; start < length; start = end + 1)
        {
            var unwrappedRad = dof == Dof.TrunkRotation ? 0 : AngleRad(start);
            for (end = start; end < length && !double.IsNaN(AngleRad(end)); end++)
            {
                if (end > start) unwrappedRad += Earth.Wrap(AngleRad(end) - AngleRad(end - 1));
                _signal[end] = new(unwrappedRad, 0, 0);
            }

            _smoothing.RunWithoutLag(_signal.AsSpan(start..end));

            // Two ticks are left over for the derivatives.
            for (var i = start + MarginTicks - 2; i < end - MarginTicks + 2; i++) _smoothRad[i][dof] = _signal[i].X;
        }
    }
}
