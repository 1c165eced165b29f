using Gateway.Accuracy.ArmUse;
using Gateway.Motion;

namespace Gateway.Measures.Tests.ArmUse;

public sealed class PublishedMeasureTests
{
    /// <summary>The measures as their papers define them, on whole arrays. Only the orientation is ours.</summary>
    private const string Reference = """
        import pandas as pd
        from scipy import signal
        from scipy.spatial.transform import Rotation
        G = 9.80665
        def run(sos, x):
            return signal.sosfilt(sos, x, axis=0, zi=signal.sosfilt_zi(sos)[:, :, None] * x[0])[0]
        def rolling(x, n):
            return pd.DataFrame(x).rolling(n, min_periods=1).mean().values
        def blocks(x, n):
            return x.reshape(-1, n, *x.shape[1:])
        def gmac2024(a, affected):
            up = a if affected else rolling(a, 100)
            pitch = np.degrees(np.arcsin(up[:, 0] / np.linalg.norm(up, axis=1)))
            on, off = (20, -20) if affected else (10, -30)
            raised = pd.Series(np.where(pitch > on, 1, np.where(pitch < off, 0, np.nan))).ffill().fillna(0).values
            passed = run(signal.butter(2, 0.1 if affected else 0.01, "high", fs=100, output="sos"), a)
            moving = rolling(np.linalg.norm(passed, axis=1), 50)[:, 0] > 0.1
            return blocks(raised * moving, 100).mean(1) >= 0.5
        band = signal.butter(4, [0.25, 2.5], "band", fs=100, output="sos")
        answer, counts = {}, {}
        for side, wrist in given.items():
            a = np.array(wrist["Acceleration"]) / G
            turn = Rotation.from_quat(np.array(wrist["Orientation"], dtype=float).T)
            free, forearm = turn.apply(a) - [0, 0, 1], turn.apply([1, 0, 0])
            pitch, yaw = np.degrees(np.arcsin(forearm[:, 2])), np.degrees(np.unwrap(np.arctan2(forearm[:, 1], forearm[:, 0])))
            epochs = blocks(run(band, free), 10).mean(1)
            sums = np.linalg.norm(blocks(np.where(abs(epochs) < 0.068, 0, epochs), 10).sum(1), axis=1)
            moves = np.convolve(sums, np.ones(5))[:len(sums)] > 0
            counts[side] = np.floor(blocks(abs(run(band, np.linalg.norm(free, axis=1)[:, None])[:, 0]), 100).mean(1) / 0.01664)
            def gross(end):
                p, y = pitch[max(0, end - 200):end], yaw[max(0, end - 200):end]
                return end >= 200 and abs(p).max() < 30 and np.ptp(p) + np.ptp(y) > 30
            answer[side] = {
                "gmac2024": gmac2024(a, side == "Left"), "vector_magnitude": moves,
                "gmac2022": moves & (abs(blocks(pitch, 100).mean(1)) < 30),
                "gross_movement": np.array([gross(100 * s + 50) or gross(100 * s + 100) for s in range(len(sums))])}
        total = counts["Right"] + counts["Left"]
        laterality = (counts["Right"] - counts["Left"]) / np.where(total > 0, total, np.nan)
        answer["Right"]["activity_counts"], answer["Left"]["activity_counts"] = laterality > -0.95, laterality < 0.95
        """;

    [Fact]
    public async Task Every_measure_agrees_with_scipy_on_real_movements()
    {
        var (fullBody, backwards) = (WalkingStudy.FullBody(), Mounting.Parse("-x+z")!);
        var drinks =
            Directory.GetFiles(SharedData.PathOf("data/drinking"), "wrist-right.csv.gz", SearchOption.AllDirectories).Order();
        ImuSample[] Join(Site site, IEnumerable<string> paths) =>
        [
            .. fullBody[site].Select(sample => backwards.ToStandard(sample))
                .Concat(paths.SelectMany(SharedData.ReadRecording))
                .Take(25_000)
                .Select((sample, row) => sample with { TimeS = row / 100.0, Marks = SampleMarks.Gyroscope }),
        ];
        var wrists =
            Sites.Sides.ToDictionary(side => side, side => Join(side.Wrist(), side == Side.Left ? drinks : drinks.Reverse()));

        var run = TracedUse.Run(
            wrists.ToDictionary(wrist => wrist.Key.Wrist(), wrist => wrist.Value.AsEnumerable()),
            context => context with { Patient = new() { AffectedSide = Side.Left } });
        var given = wrists.ToDictionary(wrist => wrist.Key, wrist => new
        {
            Acceleration = wrist.Value.Select(sample => Enumerable.Range(0, 3).Select(axis => sample.AccelerationMps2[axis])),
            Orientation = "xyzw".Select(part => run.Files[$"orientation-{wrist.Key.Wrist().Name()}.csv"][$"q{part}"]),
        });
        var expected = await PythonOracle.AskAsync<Dictionary<Side, Dictionary<string, bool[]>>>("pandas", given, Reference);

        foreach (var (side, (measure, seconds)) in expected.SelectMany(wrist => wrist.Value.Select(each => (wrist.Key, each))))
        {
            var differing = run.Column(side, measure).Zip(seconds).Count(pair => pair.First == '1' != pair.Second);
            Assert.InRange(seconds.Count(inUse => inUse), 10, seconds.Length - 10);

            // Ours takes the forearm's angles at 20 Hz and the reference at 100 Hz, which can tip a second on the edge.
            var allowed = measure is "gross_movement" or "gmac2022" ? 3 : 0;
            Assert.True(differing <= allowed, $"{side} {measure}: {differing} s differ");
        }
    }
}
