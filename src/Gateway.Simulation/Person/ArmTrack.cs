using Gateway.Motion.Joints;

namespace Gateway.Simulation.Person;

/// <summary>One arm's movements from pose to pose. It holds the last pose for ever.</summary>
internal sealed class ArmTrack(JointValues startRad)
{
    private readonly List<double> _startsS = [];
    private readonly List<Move> _moves = [];
    private JointValues _lastRad = startRad;

    public double EndS { get; private set; }

    /// <summary>The minimum-jerk path from 0 to 1, which healthy point-to-point movements follow.</summary>
    public static double Ease(double fraction)
    {
        var u = Math.Clamp(fraction, 0, 1);
        return u * u * u * (10 - u * (15 - 6 * u));
    }

    public void Wait(double durationS) => EndS += durationS;

    /// <summary>With a <paramref name="jerkiness"/> above 0, up to 1, part of the way is made in separate spurts.</summary>
    public void MoveTo(JointValues targetRad, double durationS, double jerkiness = 0)
    {
        _startsS.Add(EndS);
        _moves.Add(new(_lastRad, targetRad, durationS, jerkiness));
        _lastRad = targetRad;
        EndS += durationS;
    }

    public JointValues At(double timeS)
    {
        var found = _startsS.BinarySearch(timeS);
        var index = found >= 0 ? found : ~found - 1;
        if (index < 0) return _moves.Count == 0 ? _lastRad : _moves[0].FromRad;

        var move = _moves[index];
        return JointValues.Lerp(move.FromRad, move.ToRad, move.Progress((timeS - _startsS[index]) / move.DurationS));
    }

    private sealed record Move(JointValues FromRad, JointValues ToRad, double DurationS, double Jerkiness)
    {
        private const double SpurtS = 0.5;

        public double Progress(double fraction)
        {
            if (fraction >= 1 || Jerkiness == 0) return Ease(fraction);
            var spurts = Math.Max(1, Math.Round(DurationS / SpurtS));
            var done = Math.Floor(fraction * spurts);
            return double.Lerp(Ease(fraction), (done + Ease(fraction * spurts - done)) / spurts, 0.6 * Jerkiness);
        }
    }
}
