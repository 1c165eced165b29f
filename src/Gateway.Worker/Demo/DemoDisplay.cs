using Gateway.Messages;
using Gateway.Pipeline.Results;

namespace Gateway.Worker.Demo;

/// <summary>The demo's live summary: a line every other second, and one for each record.</summary>
internal sealed class DemoDisplay(TextWriter output) : IResultSink
{
    private const int SecondsPerLine = 2, LinesPerHeading = 30, BarWidth = 10;

    private readonly Lock _lock = new();
    private int _seconds, _submovements;

    public void Add(Result result)
    {
        lock (_lock)
        {
            if (result.Payload is ElementsLive live) _submovements += live.Elements.Count;
            else if (result.Payload is LiveUse use && _seconds++ % SecondsPerLine == 0) WriteSecond(use);
            else if (result.Kind == ResultKind.Record)
                output.WriteLine($"          record: {result.Name}{Detail(result.Payload)}");
        }
    }

    private static string Detail(object data) => data switch
    {
        UseMinute minute => $", left {minute.Left?.UseS} s and right {minute.Right?.UseS} s of use in {minute.DurationS} s",
        Repetition { Valid: true } repetition =>
            $", {repetition.MovementTimeS:0.0} s with {repetition.MovementUnits} movement units",
        Repetition repetition => $", invalid: {repetition.InvalidReason}",
        Assessment assessment => $", {assessment.Task} {assessment.Outcome}",
        Alert alert => $", {alert.Message}",
        _ => "",
    };

    private static string Arm(LiveArmUse? arm)
    {
        var now = arm switch
        {
            { InUse: true } => "in use",
            { InUse: false } => "at rest",
            { Wear: WearStates.Worn } => "settling",
            _ => arm?.Wear,
        };
        if (arm?.RollingFraction is not { } fraction) return $"{now,-10}";
        var filled = (int)Math.Round(fraction * BarWidth);
        return $"{now,-10}{new string('#', filled)}{new string('.', BarWidth - filled)} {fraction * 100,3:0} %";
    }

    private void WriteSecond(LiveUse use)
    {
        if (_seconds % (SecondsPerLine * LinesPerHeading) == 1)
            output.WriteLine($"{"time",-10}{"left arm, and recent use",-30}{"right arm, and recent use",-30}submovements");
        output.WriteLine(
            $"{use.Time.ToLocalTime():HH:mm:ss}  "
                + $"{Arm(use.Left),-30}{Arm(use.Right),-30}{_submovements,5}{(use.Walking == true ? "  walking" : "")}");
    }
}
