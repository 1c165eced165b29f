using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Repetitions;

namespace Gateway.Measures.Assessments;

/// <summary>Turns a counted repetition into its record.</summary>
internal static class RepetitionRecords
{
    public static Repetition Describe(CountedRepetition counted, int number, AssessmentScope scope)
    {
        var heading = new Repetition
        {
            Assessment = scope.Id,
            Task = scope.Plan.Task.Id,
            Side = scope.Plan.Side.Name(),
            Number = number,
            Valid = counted.Fault is null,
            InvalidReason = counted.Fault is { } fault ? ReasonFor(fault) : null,
            StartS = Grid.TimeS(counted.FirstTick - scope.OriginTick),
            EndS = Grid.TimeS(counted.LastTick - scope.OriginTick),
        };
        if (counted.Wrist is not { } wrist) return heading;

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
            MovementUnits = wrist.MovementUnits,
            Sparc = Math.Round(wrist.Sparc, 3),
            LogDimensionlessJerk = Math.Round(wrist.LogDimensionlessJerk, 3),
            TrunkDisplacementM = counted.TrunkDisplacementM is { } trunkM ? Math.Round(trunkM, 3) : null,
            Phases = wrist.Phases is { } phases ? Durations(phases, ticks) : null,
            SpeedProfileMps = Array.ConvertAll(wrist.SpeedProfileMps, speedMps => Math.Round(speedMps, 3)),
            Joints = scope.Joints.Measure(scope.Plan.Side, Grid.TimeS(counted.FirstTick), Grid.TimeS(counted.LastTick)),
            MissingSites = [.. missing.Select(Sites.Name)],
        };
    }

    private static DrinkingPhases Durations(DrinkPhases phases, int ticks) => new()
    {
        ReachS = Seconds(phases.Lifted),
        ForwardTransportS = Seconds(phases.AtMouth.First - phases.Lifted),
        DrinkS = Grid.TimeS(phases.AtMouth.Last - phases.AtMouth.First),
        BackTransportS = Seconds(phases.PutDown - phases.AtMouth.Last),
        ReturnS = Seconds(ticks - phases.PutDown),
    };

    private static double? Seconds(int? ticks) => ticks is { } count ? Grid.TimeS(count) : null;

    private static string ReasonFor(RepetitionFault fault) => fault switch
    {
        RepetitionFault.Gap => InvalidReasons.Gap,
        RepetitionFault.Saturation => InvalidReasons.Saturation,
        RepetitionFault.Drift => InvalidReasons.Drift,
        RepetitionFault.Partial => InvalidReasons.Partial,
        _ => InvalidReasons.NoRest,
    };
}
