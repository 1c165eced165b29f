using Gateway.Motion;
using Gateway.Studies.Impairment;

namespace Gateway.Measures.Tests.Impairment;

public class ScoreTableTests
{
    [Theory]
    [InlineData("patient,fugl_meyer,date\np-1,41.5,2026-03-04\np-2,healthy,2026-03-31\n")]
    [InlineData("\uFEFFScores\r\n\r\nDate;Fugl-Meyer;Patient\r\n04.03.2026;41,5;P-1\r\n;;\r\n31.03.2026;Healthy; p-2 \r\n")]
    [InlineData("id\tFMA\tdate\np-1\t41.5\t3/4/2026 0:00\np-2\thealthy\t3/31/2026 0:00")]
    [InlineData("id,score,date\n\"p-1\",\"41.5\",04/03/26\np-2,healthy,31/03/26")]
    [InlineData("id,score,date\np-1,41.5,46085\np-2,healthy,31-Mar-26")]
    public void A_table_reads_the_same_however_it_was_saved(string text) => Assert.Equal(
        [("p-1", 41.5, false, new DateOnly(2026, 3, 4)), ("p-2", 66, true, new DateOnly(2026, 3, 31))],
        Read(text).Scores.Select(score => (score.Patient, score.FuglMeyer!.Value, score.IsHealthy, score.Date!.Value)));

    [Fact]
    public void Every_wrong_row_is_named_at_once()
    {
        var text = "patient,fugl_meyer,date,side\np-1,40\np-9,40\np-1,41\np-2,67\np-2,-1\np-2,good\n,12\n"
            + "p-2,9,03/04/2026\np-2,9,soon\np-2,9,,both";
        var faults = Assert.Throws<BadInputException>(() => Read(text)).Message.Split('\n');

        string[] expected =
        [
            "row 3: unknown patient 'p-9'", "row 4: p-1 is a duplicate of row 2", "row 5: the score '67' is outside 0-66",
            "row 6: the score '-1' is outside", "row 7: the score 'good' is not a number", "row 8: the patient is missing",
            "row 9: the date '03/04/2026' could be 2026-04-03 or 2026-03-04", "row 10: 'soon' is not a date",
            "row 11: the side 'both'",
        ];
        Assert.Equal(expected.Length, faults.Length);
        Assert.All(expected.Zip(faults), pair => Assert.Contains(pair.First, pair.Second));
    }

    [Theory]
    [InlineData("patient,fugl_meyer\n", "has no rows")]
    [InlineData("patient,age\np-1,70", "fugl_meyer")]
    [InlineData("patient,fugl_meyer\np-1,41,5", "more cells than the header")]
    public void A_table_of_the_wrong_shape_is_refused(string text, string reason) =>
        Assert.Contains(reason, Assert.Throws<BadInputException>(() => Read(text)).Message);

    [Fact]
    public void An_assessment_takes_the_nearest_score_within_two_weeks_and_an_empty_score_is_not_zero()
    {
        var table = Read("patient,fugl_meyer,date\np-1,30,2026-03-01\np-1,40,2026-03-11\np-2,,");
        double? On(int day) => table.For("p-1", new DateTime(2026, 3, day, 12, 0, 0, DateTimeKind.Utc))?.FuglMeyer;

        Assert.Equal([30, 40, 40, null], [On(5), On(7), On(25), On(26)]);
        Assert.Null(table.For("p-1", null));
        Assert.Null(table.For("p-2", DateTime.UnixEpoch)!.FuglMeyer);
    }

    private static ScoreTable Read(string text)
    {
        using var folder = new TempDirectory();
        return ScoreTable.Read(folder.Write("scores.csv", text), new HashSet<string> { "p-1", "p-2" });
    }
}
