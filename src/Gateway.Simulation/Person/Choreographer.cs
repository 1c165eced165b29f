using Gateway.Motion;
using Gateway.Motion.Joints;

namespace Gateway.Simulation.Person;

/// <summary>Turns activities into the movements of one person, with their impairment, habits and variation.</summary>
internal sealed class Choreographer(PersonSettings person)
{
    private const double PauseS = 2.5;

    private readonly Random _random = new(person.Seed);

    /// <summary>People differ in pace, healthy or not.</summary>
    private readonly double _slowness = 0.9 + 0.2 * new Random(~person.Seed).NextDouble();

    public static Bout Hold(JointValues anglesRad, double durationS)
    {
        var pose = BodyPose.Join(anglesRad, anglesRad);
        return new(durationS, _ => pose);
    }

    public static Bout Turn(double angleRad) =>
        new(4, timeS => BodyPose.Join(Poses.Standing, Poses.Standing) with { FacingRad = angleRad * ArmTrack.Ease(timeS / 4) });

    public Bout Repeat(Side side, int count, Waypoint[] task)
    {
        var (track, other) = (new ArmTrack(Poses.Seated), new ArmTrack(Poses.Seated));
        var repetitions = new List<TrueRepetition>();
        track.Wait(PauseS);
        while (repetitions.Count < count)
        {
            var (startS, arrivalS) = (track.EndS, 0.0);
            foreach (var (index, waypoint) in task.Index())
            {
                var targetRad = index == task.Length - 1 ? waypoint.AnglesRad : Attempt(side, waypoint.AnglesRad);
                Move(track, side, targetRad, waypoint.TravelS);
                if (waypoint.IsGoal) arrivalS = track.EndS;
                track.Wait(waypoint.StayS);
            }

            repetitions.Add(new(side, startS, arrivalS, track.EndS));
            track.Wait(PauseS);
        }

        var bout = side == Side.Left ? BothArms(track.EndS, track, other) : BothArms(track.EndS, other, track);
        return bout with { Repetitions = repetitions };
    }

    public Bout MoveFreely(double durationS, Side? only)
    {
        ArmTrack Track(Side side) => Wander(side, side.Opposite() == only ? 0 : durationS, Poses.FreeRange, idleChance: 0);
        return BothArms(durationS, Track(Side.Left), Track(Side.Right));
    }

    public Bout DoChores(double durationS)
    {
        ArmTrack Track(Side side) => Wander(side, durationS, Poses.ChoresRange, 0.03 + 0.35 * person.ImpairmentOf(side));
        return BothArms(durationS, Track(Side.Left), Track(Side.Right));
    }

    public Bout Calibrate()
    {
        ArmTrack Track(Side side)
        {
            var track = new ArmTrack(Poses.Standing);
            void FiveTimes(JointValues targetRad)
            {
                for (var i = 0; i < 5; i++)
                {
                    track.MoveTo(targetRad, 1.3);
                    track.MoveTo(Poses.Standing, 1.3);
                }

                track.Wait(2);
            }

            track.Wait(9);
            FiveTimes(Poses.ArmRaised * (1 - 0.45 * person.ImpairmentOf(side)));

            // The trunk does the sum of what both arms ask of it.
            FiveTimes(Poses.Bowed * 0.5);
            return track;
        }

        var left = Track(Side.Left);
        return BothArms(left.EndS, left, Track(Side.Right));
    }

    public Bout Walk(double durationS)
    {
        const double RampS = 1.5;
        var (strideHz, speedMps) = ((0.92 - 0.2 * person.Impairment) / _slowness, 1.2 - 0.6 * person.Impairment);

        // The distance covered at a speed that rises smoothly from 0 to 1 during the ramp.
        static double Travel(double timeS) => timeS <= 0 ? 0
            : timeS >= RampS ? timeS - RampS / 2
            : timeS / 2 - RampS / Math.Tau * Math.Sin(Math.PI * timeS / RampS);

        return new(durationS, timeS =>
        {
            var vigour = ArmTrack.Ease(timeS / RampS) * ArmTrack.Ease((durationS - timeS) / RampS);
            var phaseRad = Math.Tau * strideHz * timeS;
            var (swing, bounce) = (vigour * Math.Sin(phaseRad), vigour * Math.Sin(2 * phaseRad));
            var forwardM = speedMps * (Travel(timeS) - Travel(timeS - Math.Max(0, durationS - RampS)));
            return BodyPose.Join(SwingingArm(Side.Left, swing), SwingingArm(Side.Right, -swing)) with
            {
                HipsM = new(forwardM + 0.008 * vigour * Math.Cos(2 * phaseRad), 0.02 * swing, 0.018 * bounce),
            };
        });
    }

    private static Bout BothArms(double durationS, ArmTrack left, ArmTrack right) =>
        new(durationS, timeS => BodyPose.Join(left.At(timeS), right.At(timeS)));

    private JointValues SwingingArm(Side side, double swing)
    {
        var impairment = person.ImpairmentOf(side);
        swing *= 1 - 0.7 * impairment;
        return JointValues.FromDegrees(1.5, 0, 2 * swing, 16 * swing, 7, 10, 20 + 25 * impairment + 9 * swing, 15);
    }

    private ArmTrack Wander(Side side, double durationS, (JointValues Least, JointValues Most) range, double idleChance)
    {
        const int MovesBeforeIdling = 6;
        var track = new ArmTrack(Poses.Seated);
        for (var moves = 0; track.EndS < durationS; moves++)
        {
            if (moves >= MovesBeforeIdling && _random.NextDouble() < idleChance)
            {
                Move(track, side, Poses.Seated, 1);
                track.Wait(Between(3, 8));
            }

            JointValues targetRad = default;
            foreach (var dof in Dofs.All) targetRad[dof] = Between(range.Least[dof], range.Most[dof]);
            Move(track, side, Attempt(side, targetRad), Between(0.6, 1.1));
        }

        return track;
    }

    private void Move(ArmTrack track, Side side, JointValues targetRad, double healthyS)
    {
        var impairment = person.ImpairmentOf(side);
        track.MoveTo(targetRad, healthyS * _slowness * (1 + 1.2 * impairment) * Between(0.92, 1.08), impairment);
    }

    /// <summary>
    /// Where the arm gets to. An impaired one falls short, its elbow drifts out, and the trunk makes up the reach.
    /// </summary>
    private JointValues Attempt(Side side, JointValues targetRad)
    {
        var impairment = person.ImpairmentOf(side);
        var reachedRad = JointValues.Lerp(Poses.Seated, targetRad, (1 - 0.35 * impairment) * Between(0.96, 1.04));
        var forwardRad = Math.Max(0, targetRad[Dof.ShoulderFlexion] - Poses.Seated[Dof.ShoulderFlexion]);
        reachedRad[Dof.TrunkFlexion] += 0.3 * impairment * forwardRad;
        reachedRad[Dof.ShoulderFlexion] += 0.2 * impairment * forwardRad;
        reachedRad[Dof.ShoulderAbduction] += 0.25 * impairment * forwardRad;
        return reachedRad;
    }

    private double Between(double least, double most) => double.Lerp(least, most, _random.NextDouble());
}
