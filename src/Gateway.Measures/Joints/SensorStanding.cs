using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Joints;

namespace Gateway.Measures.Joints;

/// <summary>What a result says of the sensors behind its angles: how they were aligned, which gave none, and why.</summary>
internal sealed record SensorStanding(string Alignment, IReadOnlyList<string> MissingSites, IReadOnlyList<JointFault>? Faults)
{
    public static SensorStanding Now(BodyTracker body, Side side) => Of(body, side, body.Tick, body.Tick, body.FaultsNow(side));

    /// <summary>A task has a start pose, so a sternum that could have used one and has none is a fault too.</summary>
    public static SensorStanding InRepetition(BodyTracker body, Side side, long firstTick, long lastTick)
    {
        var faults = body.FaultsBetween(side, firstTick, lastTick);
        var standing = Of(body, side, firstTick, lastTick, faults);
        var lacksPose = body[Site.Sternum] is { IsCalibrated: false } && !body.HasStartPose
            && !faults.Spoil(Segment.Trunk) && body.HasSignal(Site.Sternum, firstTick, lastTick);
        return lacksPose ? standing with { Faults = [.. standing.Faults ?? [], WearFaultWords.NoStartPose] } : standing;
    }

    private static SensorStanding Of(BodyTracker body, Side side, long firstTick, long lastTick, WearFaults faults)
    {
        bool GivesAngles(Segment segment) => !faults.Spoil(segment) && (segment != Segment.Trunk || body.KnowsUpright)
            && body.HasSignal(segment.SiteOn(side), firstTick, lastTick);
        return new(
            AlignmentOf(body, side),
            [.. Segments.All.Where(segment => !GivesAngles(segment)).Select(segment => segment.SiteOn(side).Name())],
            faults == WearFaults.None ? null : [.. WearFaultWords.For(faults)]);
    }

    private static string AlignmentOf(BodyTracker body, Side side) =>
        body.SensorsOf(side).All(sensor => sensor.IsCalibrated) ? JointAlignments.Calibrated
        : body.HasStartPose ? JointAlignments.StartPose
        : body.KnowsUpright && body[Site.Sternum] is { IsCalibrated: false } ? JointAlignments.OrdinaryWear
        : JointAlignments.AsWorn;
}
