using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Testing;

namespace Gateway.Accuracy.Joints;

/// <summary>The elbow and shoulder of <c>joints-SIDE.csv</c>, by time. NaN is an angle that it does not give.</summary>
internal sealed class TracedAngles(Dictionary<string, double[]> trace)
{
    private readonly Dictionary<int, int> _rowOfTick =
        trace["time_s"].Index().ToDictionary(row => Grid.Ticks(row.Item), row => row.Index);

    /// <summary>Also gives the live poses. A start pose is taken after a second.</summary>
    public static (TracedAngles Trace, List<LivePose> Poses) Run(
        IReadOnlyDictionary<Site, IEnumerable<ImuSample>> samples, Side side, bool withStartPose)
    {
        using var output = new TempDirectory();
        CollectedResults results;
        using (var traces = new Traces(output.Path))
        {
            results = JointsBench.Run(
                samples,
                bench =>
                {
                    if (bench.Tick == 0) bench.Send(StreamPose.Command, """{ "durationS": 600 }""");
                    if (bench.Tick == Grid.RateHz && withStartPose) bench.Joints.MarkStartPose(side);
                },
                context => context with { Traces = traces });
        }

        return (new(SharedData.ReadNumbers(output.PathOf($"joints-{side.Name()}.csv"))), results.Of<LivePose>(ResultKind.Live));
    }

    public double ElbowDeg(double timeS) => Cell("elbow_flexion_deg", timeS);

    public double ShoulderDeg(double timeS) => Cell("shoulder_elevation_deg", timeS);

    private double Cell(string column, double timeS) =>
        _rowOfTick.TryGetValue(Grid.Ticks(timeS), out var row) ? trace[column][row] : double.NaN;
}
