using Gateway.Learning.ArmUse;
using Gateway.Measures;
using Gateway.Motion;
using Gateway.Motion.ArmUse;
using Gateway.Pipeline;
using Gateway.Pipeline.Recorded;
using Gateway.Pipeline.Results;
using Gateway.Recordings;

namespace Gateway.Studies.ArmUse;

/// <summary>Collects a recording's windows and the fixed measures' answers, through the stages that live samples pass.</summary>
internal sealed class WindowCollector(LabelledPerson person) : IMeasure
{
    private readonly WindowCutter[] _cutters = [new(withNorm: true), new(withNorm: true)];
    private readonly FixedMeasures[] _measures =
        [.. Sites.Sides.Select(side => new FixedMeasures(side == person.AffectedSide, withPublished: true))];

    public static async Task CollectAsync(
        RecordingSet recordings, Mountings mountings, LabelledPerson person, CancellationToken cancel)
    {
        var sites = recordings.Sites.Select(recording => recording.Site);
        var context = new MeasureContext([.. sites], new ResultFanOut()) { Mountings = mountings };
        await new RecordedPipeline(context, [new WindowCollector(person)])
            .RunAsync(site => recordings.Read(recordings.Sites.Single(recording => recording.Site == site)), cancel);
        if (recordings.Sites.FirstOrDefault(recording => person.Windows(recording.Site.Arm()!.Value).Count == 0) is { } empty)
            throw new BadInputException($"{empty.Files[0].Path} has no usable samples. Run 'analyze' on it to see why.");
    }

    public void Update(Moment moment)
    {
        for (var side = Side.Left; side <= Side.Right; side++)
        {
            UpdateMeasures(side, moment);
            _cutters[(int)side].Update(moment.Tick, moment[side.Wrist()]);
            if (!WindowCutter.EndsWindow(moment.Tick) || _cutters[(int)side].EndWindow() is not { } window) continue;
            person.Windows(side)[moment.Tick / UseWindow.Ticks] = new(window, InUse: null);
            if (person.Windows(Side.Left).Count + person.Windows(Side.Right).Count > LabelCells.MostWindows)
            {
                throw new BadInputException(
                    $"The recordings hold more than {LabelCells.MostWindows} windows. Cut them to the labelled part.");
            }
        }
    }

    public void Finish()
    {
        // A window that the recording ends within is incomplete, and is left out.
    }

    private void UpdateMeasures(Side side, Moment moment)
    {
        _measures[(int)side].Update(moment.Tick, moment[side.Wrist()]);
        if ((moment.Tick + 1) % Grid.RateHz == 0 && _measures[(int)side].EndSecond() is { Gmac2024: not null } second)
            person.Seconds(side)[moment.Tick / Grid.RateHz] = second;
    }
}
