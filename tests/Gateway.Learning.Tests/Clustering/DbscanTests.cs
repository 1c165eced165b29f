using Gateway.Learning.Clustering;
using MathNet.Numerics.Distributions;

namespace Gateway.Learning.Tests.Clustering;

public class DbscanTests
{
    [Fact]
    public async Task Labels_match_scikit_learn_at_every_radius_border_points_and_repeats_included()
    {
        var random = new Random(7);
        float[][] Blobs(int count, int dimensions, double sd) =>
            [.. Enumerable.Range(0, count).Select(i =>
                Enumerable.Range(0, dimensions).Select(_ => (float)Normal.Sample(random, i % 4, sd)).ToArray())];
        var flat = Blobs(400, 2, 0.4);
        (float[][] Points, double[] Radii)[] cases =
        [
            ([.. flat, .. flat[..30]], [0.01, 0.08, 0.12, 0.16, 0.2, 0.3, 5]),
            (Blobs(300, 50, 0.1), [0.7, 0.8, 0.85, 0.9, 8]),
            (Blobs(4, 3, 1), [100]),
        ];
        var expected = await PythonOracle.AskAsync<int[][][]>(
            "sklearn",
            cases.Select(each => new { each.Points, each.Radii }),
            """
            from sklearn.cluster import DBSCAN
            answer = [[DBSCAN(eps=r, min_samples=6).fit_predict(np.array(c["Points"])) for r in c["Radii"]] for c in given]
            """);

        Assert.Contains(expected[0], labels => labels.Max() > 4 && labels.Contains(Dbscan.Noise));
        foreach (var ((points, radii), labels) in cases.Zip(expected))
        {
            var dbscan = new Dbscan(Cloud(points), neighbours: 5);
            Assert.Equal(labels, radii.Select(dbscan.Labels));
        }
    }

    [Fact]
    public void Clustering_does_not_hold_all_pairwise_distances()
    {
        const int Count = 4000;
        var random = new Random(1);
        var cloud = Cloud([.. Enumerable.Range(0, Count).Select(_ => new[] { random.NextSingle(), random.NextSingle() })]);

        var before = GC.GetAllocatedBytesForCurrentThread();
        var labels = new Dbscan(cloud, neighbours: 5).Labels(radius: 2);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 500 * Count);
        Assert.All(labels, label => Assert.Equal(0, label));
    }

    private static PointCloud Cloud(float[][] points)
    {
        var cloud = new PointCloud(points.Length, points[0].Length);
        for (var point = 0; point < points.Length; point++) points[point].CopyTo(cloud[point]);
        return cloud;
    }
}
