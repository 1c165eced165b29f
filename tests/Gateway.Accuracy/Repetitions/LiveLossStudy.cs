using Gateway.Measures;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Live;
using Gateway.Pipeline.Results;
using Gateway.Sensors;
using Gateway.Sensors.WitMotion;
using Gateway.Simulation.Devices;
using Gateway.Testing;
using Gateway.Testing.Sensors;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Accuracy.Repetitions;

/// <summary>Guided tasks in real time, through the WitMotion driver on a pty that loses frames. It takes four minutes.</summary>
internal sealed class LiveLossStudy : IAccuracyStudy
{
    /// <summary>Rest before the recording, while the sensor is set up, and after it, while the last repetition ends.</summary>
    private const int RestTicks = 10 * Grid.RateHz;

    public int Order => 52;

    public string Title => "Tasks through a sensor that loses samples";

    public async Task<string> ReportAsync()
    {
        var rows = new List<string>();
        foreach (var loss in (double[])[0, 0.01, 0.05])
        {
            var reaches = Enumerable.Range(0, 2).SelectMany(draw => Start("reach", loss, draw)).ToList();
            var runs =
                new[] { ("drinking", await Task.WhenAll(Start("drinking", loss, 0))), ("reach", await Task.WhenAll(reaches)) };
            foreach (var (task, results) in runs)
            {
                var tally = Tally.Sum(results.Select(result => result.Tally));
                rows.Add($"| {task} | {100 * loss:0} % | {tally.True} | {tally.Valid} | {tally.Wrong + tally.Invented} "
                    + $"| {tally.Withheld} | {tally.Unrecorded} "
                    + $"| {results.Count(result => result.WasAdvised)} of {results.Length} |");
            }
        }

        return $"""
            A WitMotion sends no time, so a lost sample leaves no hole. Here the unedited movements of the people set aside go
            through a simulated one, a pty, the real driver and a guided task, in real time, with single frames dropped at random.
            The target is at most 1 wrong in 15 valid. The counts vary a little from run to run.

            | Task | Lost | Repetitions | Valid | Wrong | Withheld | No record | Tasks with the advice to sit nearer |
            |---|---|---|---|---|---|---|---|
            {string.Join('\n', rows)}
            """;
    }

    private static IEnumerable<Task<(Tally Tally, bool WasAdvised)>> Start(string task, double loss, int draw) =>
        HardPatient.People(task, setAside: true).Select(person => OpticalMovement.Read(task, person)).ToList()
            .Select((movement, index) => PlayAsync(task, movement, loss, new Random(100 * draw + index)));

    private static async Task<(Tally, bool)> PlayAsync(string task, OpticalMovement recorded, double loss, Random random)
    {
        var ticks = Enumerable.Range(-RestTicks, recorded.Count + 2 * RestTicks);
        var movement = recorded.Retimed([.. ticks.Select(tick => Math.Clamp(tick, 0.0, recorded.Count - 1))]);
        var sent = new VirtualSensor().Read(movement, random);
        var (truth, results, clock) = (movement.Repetitions(), new CollectedResults(), new SteadyClock(TimeProvider.System));
        var pipeline = LivePipeline.Create(
            new MeasureContext([Site.WristRight], results), context => TaskRun.Starting(context, task, truth.Count), clock);

        using var folder = new TempDirectory();
        using var stop = new CancellationTokenSource(TimeSpan.FromSeconds(Grid.TimeS(movement.Count)));
        var device = new SimulatedWitMotion { HasLongFrames = true, RateHz = Grid.RateHz };
        using var pty = new Pty(folder.PathOf("port")).Attach(device);
        var write = device.Send;
        device.Send = (channel, frame) =>
        {
            if (frame[1] != WitMotionDecoder.MotionFrame || random.NextDouble() >= loss) write(channel, frame);
        };
        await using var sensors = new LiveSensors(clock, NullLoggerFactory.Instance);
        var setup = new SensorSetup(Site.WristRight, "witmotion") { Serial = pty.Path, RateHz = Grid.RateHz };
        var fromS = clock.NowS;
        using var playing = new Playing(device, sent);
        await pipeline.RunAsync(
            new Dictionary<Site, SampleSource> { [Site.WristRight] = (inlet, cancel) => sensors.RunAsync(setup, inlet, cancel) },
            stop.Token);

        var wasAdvised = results.Of<AssessmentProgress>(ResultKind.Retained)
            .Exists(progress => progress.InvalidReason is InvalidReasons.LostSamples or InvalidReasons.Gap);
        return (Tally.Of(truth, TaskRun.RepetitionsInSampleTime(results, fromS)), wasAdvised);
    }
}
