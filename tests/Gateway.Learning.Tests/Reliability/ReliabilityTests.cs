using Gateway.Learning.Reliability;

namespace Gateway.Learning.Tests.Reliability;

public sealed class ReliabilityTests
{
    /// <summary>Shrout and Fleiss (1979), table 2: six targets, four judges.</summary>
    private static readonly double[][] Ratings =
        [[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]];

    [Fact]
    public void The_icc_matches_the_published_worked_example()
    {
        var retest = TestRetest.Of(Ratings)!;

        Assert.Equal(0.71, retest.Icc, 0.005);
        Assert.Equal(0.91, retest.IccAverage!.Value, 0.005);
    }

    [Fact]
    public async Task The_interval_the_errors_and_the_rank_test_match_SciPy()
    {
        var expected = await PythonOracle.AskAsync<double[]>("scipy", Ratings, """
            from scipy import stats
            x = np.array(given); n, k = x.shape
            people = k * x.mean(1).var(ddof=1)
            error = (x.var(ddof=1) * (n * k - 1) - people * (n - 1) - n * x.mean(0).var(ddof=1) * (k - 1)) / ((n - 1) * (k - 1))
            f = people / error
            low, high = f / stats.f.ppf(0.975, n - 1, (n - 1) * (k - 1)), f * stats.f.ppf(0.975, (n - 1) * (k - 1), n - 1)
            icc = lambda ratio: (ratio - 1) / (ratio + k - 1)
            sem = x.std(ddof=1) * np.sqrt(1 - icc(f))
            answer = [icc(f), icc(low), icc(high), sem, 1.96 * np.sqrt(2) * sem, *stats.kruskal(*x.T),
                      *stats.kruskal([1.5, 2, 2, 9], [2, 3], [0.5, 9, 9, 4, 11])]
            """);

        var retest = TestRetest.Of(Ratings)!;
        var even = KruskalWallis.Of([.. Enumerable.Range(0, 4).Select(judge => Ratings.Select(row => row[judge]).ToArray())]);
        var uneven = KruskalWallis.Of([[1.5, 2, 2, 9], [2, 3], [0.5, 9, 9, 4, 11]]);
        double[] actual =
            [retest.Icc, retest.IccLow, retest.IccHigh, retest.Sem, retest.SmallestDetectableChange,
            even.H, even.P, uneven.H, uneven.P];
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Fact]
    public void A_shift_that_everyone_shares_is_no_error()
    {
        var retest = TestRetest.Of([[1, 3], [2, 4], [7, 9]])!;

        Assert.Equal(1, retest.Icc, 1e-12);
        Assert.Equal(0, retest.SmallestDetectableChange, 1e-6);
    }

    [Fact]
    public void The_error_is_a_share_of_the_size_of_the_mean_and_of_a_zero_mean_it_is_none()
    {
        var negative = TestRetest.Of([.. Ratings.Select(person => Array.ConvertAll(person, score => -score))])!;
        Assert.Equal(100 * 1.447 / 5.292, negative.PercentOfMean(negative.Sem)!.Value, 0.02);
        Assert.Null(TestRetest.Of([[0.1, 0.2], [-0.3, 0]])!.PercentOfMean(1));
    }

    [Fact]
    public void Scores_that_are_all_alike_have_no_icc_and_no_difference_between_visits()
    {
        Assert.Null(TestRetest.Of([[0.1, 0.1], [0.1, 0.1], [0.1, 0.1]]));
        Assert.Equal(new(0, 1), KruskalWallis.Of([[0.1, 0.1], [0.1, 0.1]]));
    }
}
