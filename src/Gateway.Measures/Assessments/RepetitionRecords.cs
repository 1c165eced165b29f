using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Repetitions;

namespace Gateway.Measures.Assessments;

/// <summary>Turns a counted repetition into its record.</summary>
internal static class RepetitionRecords
{
    public static Repetition Describe(CountedRepetition counted, int number, AssessmentScope scope, OtherArm? otherArm)
    {
        var joints = counted.Fault is null
            ? scope.Joints.Measure(scope.Plan.Side, Grid.TimeS(counted.FirstTick), Grid.TimeS(counted.LastTick))
            : null;
        var reason = otherArm == OtherArm.DidTheTask ? InvalidReasons.WrongArm
            : counted.Fault is { } fault ? Explanations.CodeOf(fault)
            : joints?.Faults?.Any(worn => worn.Code == JointFaultCodes.Swapped) == true ? InvalidReasons.Swapped
            : null;
        var heading = new Repetition
        {
            Assessment = scope.Id,
            Task = scope.Plan.Task.Id,
            Side = scope.Plan.Side.Name(),
            Number = number,
            Valid = reason is null,
            InvalidReason = reason,
            Explanation = reason is null ? null : Explanations.Of(reason),
            StartS = Grid.TimeS(counted.FirstTick - scope.OriginTick),
            EndS = Grid.TimeS(counted.LastTick - scope.OriginTick),
        };
        if (reason is not null || counted.Wrist is not { } wrist) return heading;

        var ticks = (int)(counted.LastTick - counted.FirstTick);
        var missing = scope.Sensors.MissingBetween(counted.FirstTick, counted.LastTick)
            .Union(counted.TrunkDisplacementM is null ? [Site.Sternum] : []);
        return heading with
        {
            MovementTimeS = Grid.TimeS(ticks),
            PeakSpeedMps = Math.Round(wrist.PeakSpeedMps, 3),
            MeanSpeedMps = Math.Round(wrist.MeanSpeedMps, 3),
            TimeToPeakS = wrist.TimeToPeakS,
            PathLengthM = Math.Round(wrist.PathLengthM, 3),
            Halts = wrist.HaltsS.Length,
            HaltedS = Math.Round(wrist.HaltsS.Sum(), 2),
            LongestHaltS = wrist.HaltsS.DefaultIfEmpty().Max(),
            TremorFrequencyHz = Round(wrist.Tremor?.FrequencyHz, 1),
            TremorAmplitudeM = Round(wrist.Tremor?.AmplitudeM, 4),
            OtherArmMoved = otherArm is null ? null : otherArm == OtherArm.MovedAlong,
            MovementUnits = wrist.MovementUnits,
            Sparc = Math.Round(wrist.Sparc, 3),
            LogDimensionlessJerk = Math.Round(wrist.LogDimensionlessJerk, 3),
            TrunkDisplacementM = Round(counted.TrunkDisplacementM, 3),
            Phases = wrist.Phases is { } phases ? Describe(phases, wrist.ReachPeak, ticks) : null,
            SpeedProfileMps = Array.ConvertAll(wrist.SpeedProfileMps, speedMps => Math.Round(speedMps, 3)),
            Joints = joints,
            MissingSites = [.. missing.Select(Sites.Name)],
        };
    }

    private static DrinkingPhases Describe(DrinkPhases phases, (double SpeedMps, double TimeS)? reachPeak, int ticks) => new()
    {
        ReachS = Seconds(phases.Lifted),
        ReachPeakSpeedMps = Round(reachPeak?.SpeedMps, 3),
        ReachTimeToPeakS = reachPeak?.TimeS,
        ForwardTransportS = Seconds(phases.AtMouth.First - phases.Lifted),
        DrinkS = Grid.TimeS(phases.AtMouth.Last - phases.AtMouth.First),
        BackTransportS = Seconds(phases.PutDown - phases.AtMouth.Last),
        ReturnS = Seconds(ticks - phases.PutDown),
    };

    private static double? Seconds(int? ticks) => ticks is { } count ? Grid.TimeS(count) : null;

    private static double? Round(double? value, int decimals) => value is { } known ? Math.Round(known, decimals) : null;
}
