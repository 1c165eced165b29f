using Gateway.Motion;
using Gateway.Testing.Loggers;

namespace Gateway.Recordings.Tests;

public sealed class DateTests : IDisposable
{
    private static readonly TimeZoneInfo Berlin = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin");
    private static readonly TimeZoneInfo NewYork = TimeZoneInfo.FindSystemTimeZoneById("America/New_York");

    private readonly TempDirectory _folder = new();

    [Theory]
    [InlineData("M/d/yy", "3/4/25")]
    [InlineData("dd/MM/yy", "04/03/25")]
    [InlineData("yy-MM-dd", "25-03-04")]
    [InlineData("dd-MMM-yy", "04-Mar-25")]
    [InlineData("dd-MMM-yyyy", "04-Mrz-2025")]
    [InlineData("d. M. yyyy", "4. 3. 2025")]
    [InlineData("yyyy. MM. dd.", "2025. 03. 04.")]
    [InlineData("d.MM.yyyy 'г.'", "4.03.2025 г.")]
    [InlineData("yyyy/d/M", "2025/4/3")]
    public void A_date_follows_the_format_that_the_header_states(string format, string date) => Assert.All(
        [null, date],
        onRows => Assert.Equal(
            new DateTime(2025, 3, 4, 10, 0, 0),
            Opened.From(ActiLifeExport.Head(format, date, onRows is not null)
                + ActiLifeExport.Rows(1, t => Opened.Swing(t), onRows))
                .Clock.Date()?.Utc));

    [Fact]
    public void A_start_that_cannot_be_read_is_named()
    {
        var file = Opened.From(ActiLifeExport.Head(format: "", "3/4/25") + ActiLifeExport.Rows(1, t => Opened.Swing(t)));

        Assert.Null(file.Clock.Date());
        Assert.Contains("its start, '3/4/25 10:00:00', is no date", file.Notes);
    }

    [Theory]
    [InlineData("2024-12-09 17:42:07.985 +0100", 16)]
    [InlineData("2024-12-09_17:42:07_985 GMT-5", 22)]
    [InlineData("2024-12-09_17:42:07_985 CET", 17)]
    [InlineData("2024-12-09 5:42:07.985 PM", 17)]
    public void A_start_above_a_sensors_own_clock_dates_it(string start, int hour) => Assert.Equal(
        new DateTime(2024, 12, 9, hour, 42, 7, 985),
        Opened.From(
            $"StartTime:,{start},,\n\nSampleTimeFine,Acc_X,Acc_Y,Acc_Z\n5000,0,0,9.8\n25000,0,0,9.8\n").Clock.Date()?.Utc);

    [Theory]
    [InlineData(1751589000, 1)]
    [InlineData(45842 + 1 / 48.0, 86400)]
    [InlineData(739802 + 1 / 48.0, 86400)]
    public void An_Axivitys_numbers_are_local_time(double first, double unitS)
    {
        var file = Opened.From(
            string.Concat(Enumerable.Range(0, 100).Select(i => $"{first + i / 50.0 / unitS:0.000000000000},0,0,1\n")));

        Assert.Equal((new DateTime(2025, 7, 4, 4, 30, 0), false), file.Clock.Date(NewYork));
        Assert.True(file.Clock.Date()?.ZoneIsUnknown);
        Assert.Equal(50, file.RateHz, 2);
    }

    [Theory]
    [InlineData("GMT -05:00", 14, "taken as UTC-05:00. Check the zone")]
    [InlineData("GMT +01:00", 8, "taken as UTC+01:00. Check the zone")]
    public void An_offset_that_disagrees_with_the_zone_is_named(string offset, int utcHour, string choice)
    {
        var path = _folder.Write("a.bin", GeneActivFile.Text(new DateTime(2025, 7, 4, 9, 0, 0), 1, Opened.Swing, offset));
        using var set = new RecordingSet([(Site.WristLeft, path)], NewYork);

        Assert.Equal(new DateTime(2025, 7, 4, utcHour, 0, 0), set.Clock.Date(NewYork)?.Utc);
        Assert.Contains(choice, Assert.Single(set.Notes));
    }

    [Fact]
    public void Loggers_that_begin_on_either_side_of_a_clock_change_stay_together_and_say_so()
    {
        using var set = new RecordingSet(
            [(Site.WristLeft, Axivity("right", new(2025, 3, 30, 9, 0, 0))),
                (Site.WristRight, Axivity("left", new(2025, 3, 29, 23, 0, 0)))],
            Berlin);

        Assert.Equal([36000, 0], set.Sites.Select(site => Math.Round(set.StartS(site))));
        Assert.Equal(new DateTime(2025, 3, 29, 22, 0, 0), set.Clock.Date(Berlin)?.Utc);
        Assert.Contains("either side of a clock change", Assert.Single(set.Notes));
    }

    [Theory]
    [InlineData("2025-03-30 09:00", "2025-03-28 12:00", "2025-03-30 08:00", "was set before it")]
    [InlineData("2025-10-26 02:30", null, "2025-10-26 01:30", "in the hour of a clock change")]
    public void A_start_near_a_clock_change_is_named(string start, string? setAt, string utc, string note)
    {
        var path = Axivity("a", DateTime.Parse(start, null), setAt is null ? null : DateTime.Parse(setAt, null));
        using var set = new RecordingSet([(Site.WristLeft, path)], Berlin);

        Assert.Equal(DateTime.Parse(utc, null), set.Clock.Date(Berlin)?.Utc);
        Assert.Contains(note, Assert.Single(set.Notes));
    }

    [Fact]
    public void With_no_zone_a_local_time_takes_the_offset_of_the_logger_beside_it()
    {
        var start = new DateTime(2026, 1, 5, 9, 0, 0);
        using var set = new RecordingSet(
            [(Site.WristLeft, Axivity("a", start)),
                (Site.WristRight, _folder.Write("b", GeneActivFile.Text(start, 1, Opened.Swing)))]);

        Assert.Equal([0, 0], set.Sites.Select(site => Math.Round(set.StartS(site), 3)));
        Assert.Empty(set.Notes);
    }

    public void Dispose() => _folder.Dispose();

    private string Axivity(string name, DateTime start, DateTime? setAt = null)
    {
        File.WriteAllBytes(_folder.PathOf(name), new CwaFile(start) { SetAt = setAt }.Bytes(5, Opened.Swing));
        return _folder.PathOf(name);
    }
}
