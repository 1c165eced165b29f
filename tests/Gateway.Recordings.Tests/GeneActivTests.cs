using Gateway.Testing.Loggers;

namespace Gateway.Recordings.Tests;

public class GeneActivTests
{
    private static readonly DateTime Start = new(2026, 1, 5, 9, 0, 0, 500);
    private static readonly string Text = GeneActivFile.Text(Start, pages: 5, Opened.Swing);

    [Theory]
    [InlineData("\r\n", "\r\n")]
    [InlineData("\r\n", "\n")]
    [InlineData(".", ",")]
    public void Pages_are_calibrated_and_dated(string written, string resaved)
    {
        var file = Opened.From(Text.Replace(written, resaved) + new string('\0', 50_000));

        Assert.Equal((1500, "004711", ""), (file.Samples.Count, file.Serial, file.Notes));
        Assert.InRange(file.WorstErrorG(Start), 0, 0.004);
        Assert.Equal((Start.AddHours(-1), 30.5f), (file.Clock.Date()!.Value.Utc, file.Samples[^1].TemperatureC));
    }

    [Theory]
    [InlineData(0, 1, "X")]
    [InlineData(60, 1, "\n\n")]
    [InlineData(1000, 1, "G")]
    [InlineData(1000, 1, "")]
    [InlineData(1000, 512, "\0\0\0")]
    public void A_damaged_page_costs_only_itself(int at, int length, string text)
    {
        var index = Text.IndexOf("Sequence Number:2", StringComparison.Ordinal) - 49 + (at == 60 ? 82 : at);

        var file = Opened.From(Text.Remove(index, length).Insert(index, text));

        Assert.Equal(1200, file.Samples.Count);
        Assert.InRange(file.WorstErrorG(Start), 0, 0.004);
        Assert.Contains("1 damaged block was left out", file.Notes);
    }

    [Fact]
    public void A_last_page_that_is_cut_within_a_sample_is_read_up_to_there()
    {
        var file = Opened.From(Text[..^(2 + 12 * 100 + 5)]);

        Assert.Equal(1399, file.Samples.Count);
        Assert.Contains("cut short", file.Notes);
    }

    [Fact]
    public void A_page_that_begins_early_keeps_its_samples_and_those_after_it_their_times()
    {
        var file = Opened.From(Text.Replace("09:00:06:500", "09:00:06:000"));

        Assert.Equal((1500, 9), (file.Samples.Count, file.Samples[900].TimeS));
        Assert.All(file.Samples.Zip(file.Samples.Skip(1)), pair => Assert.True(pair.Second.TimeS > pair.First.TimeS));
    }

    [Fact]
    public void A_damaged_calibration_is_refused() =>
        Assert.Contains("calibration is missing or damaged", Opened.Refusal(Text.Replace("y gain:26000", "y gain:2600")));
}
