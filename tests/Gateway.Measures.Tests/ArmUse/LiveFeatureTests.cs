using Gateway.Accuracy;
using Gateway.Learning.ArmUse;
using Gateway.Motion;
using Gateway.Studies.ArmUse;

namespace Gateway.Measures.Tests.ArmUse;

public sealed class LiveFeatureTests
{
    /// <summary>A table of windows as the study made it from 50 Hz samples.</summary>
    private const string Reference = """
        import pandas as pd
        from scipy.stats import entropy
        rows = []
        for side, samples in given["Samples"].items():
            frame = pd.DataFrame(samples)
            for number, window in frame.groupby(frame.index * 2 // 25):
                norm = np.linalg.norm(window, axis=1)
                density = np.exp(-0.5 * ((norm[:, None] - norm) / (0.2 * 9.80665)) ** 2).sum(1)
                rows.append(["p-0042", side, int(side == "Left"), window.index[0] / 50, 1, *window.mean(), *window.var(),
                             norm.mean(), norm.var(ddof=1), norm.min(), norm.max(), entropy(density)])
        columns = ["person", "side", "affected", "time_s", "in_use", *given["Names"]]
        answer = pd.DataFrame(rows, columns=columns).to_csv(index=False)
        """;

    private static readonly Lazy<Task<LabelledPerson>> FromTable = new(async () =>
    {
        var samples = Sites.Sides.ToDictionary(side => side, side => Stream(side, 50)
            .Select(sample => Enumerable.Range(0, 3).Select(axis => sample.AccelerationMps2[axis])));
        using var folder = new TempDirectory();
        var table =
            await PythonOracle.AskAsync<string>("pandas", new { Samples = samples, Names = UseFeatures.StudyNames }, Reference);
        return WindowTables.Read([folder.Write("windows.csv", table)]).Single();
    });

    [Theory]
    [InlineData(50)]
    [InlineData(100)]
    public async Task A_stream_gives_the_features_that_training_reads_from_a_table(int rateHz)
    {
        var live = new LabelledPerson("p-0042") { AffectedSide = Side.Left };
        Bench.Measure(Streams(rateHz), measures: _ => [new WindowCollector(live)]);
        using var folder = new TempDirectory();
        IntervalTable.Label(live, folder.Write("labels.csv", "side,start_s,end_s,in_use\nboth,0,40,1\n"));

        foreach (var features in new[] { FeatureSet.Study, FeatureSet.Context })
        {
            // The last second is left out: a 50 Hz stream ends one tick before its last window does.
            IEnumerable<double> Values(LabelledPerson person) =>
                person.ToLimbs(features).SelectMany(limb => limb.Examples[..152]).SelectMany(example => example.Row);
            Assert.Equal(Values(await FromTable.Value), Values(live), (a, b) => Math.Abs(a - b) < 1e-6);
        }
    }

    [Theory]
    [InlineData(50)]
    [InlineData(100)]
    public async Task The_live_model_answers_as_it_does_on_the_table(int rateHz)
    {
        var run = TracedUse.Run(Streams(rateHz), context => context with { Patient = new() { AffectedSide = Side.Left } });

        foreach (var limb in (await FromTable.Value).ToLimbs(UseModel.Shipped.Features))
        {
            var expected = string.Concat(limb.Examples.Chunk(4).Select(second =>
                second.Sum(example => UseModel.Shipped.Score(example.Row, limb.IsAffected)) > 0 ? '1' : '0'));
            Assert.Equal(expected, run.Column(limb.Side, "learned"));
            Assert.Equal(2, expected.Distinct().Count());
        }
    }

    private static Dictionary<Site, IEnumerable<ImuSample>> Streams(int rateHz) =>
        Sites.Sides.ToDictionary(side => side.Wrist(), side => Stream(side, rateHz));

    /// <summary>
    /// A forearm that rises and falls, with bursts of movement and a 17 Hz rattle that interpolation would blunt.
    /// </summary>
    private static IEnumerable<ImuSample> Stream(Side side, int rateHz) => Enumerable.Range(0, 40 * rateHz).Select(row =>
    {
        var (timeS, sign) = (row / (double)rateHz, side == Side.Left ? -1 : 1);
        var (pitchRad, vigour) = (0.9 * Math.Sin(0.4 * timeS + sign) - 0.3, 0.05 + Math.Max(0, Math.Sin(0.5 * timeS + sign)));
        var up = new Vec3(Math.Sin(pitchRad), 0.6 * sign * Math.Cos(pitchRad), 0.8 * Math.Cos(pitchRad));
        var shake = new Vec3(Math.Sin(9 * timeS), Math.Sin(Math.Tau * 17 * timeS), 2 * Math.Cos(14 * timeS));
        return new ImuSample(timeS, up * Units.GravityMps2 + shake * vigour);
    });
}
