using System.IO.Compression;
using System.Text;
using Gateway.Motion;

namespace Gateway.Recordings.Tests;

public sealed class ResavedFileTests : IDisposable
{
    private const string Header = "time_s,ax_mps2,ay_mps2,az_mps2,gx_radps,gy_radps,gz_radps";

    private static readonly string[] Rows =
        [.. Enumerable.Range(0, 2000).Select(i => $"{i / 100.0},{i / 1000.0},-1.234,9.7,0.5,{-i / 10000.0:0.0000},0")];

    private static readonly string Clean = string.Join('\n', [Header, .. Rows]) + "\n";

    private static readonly Dictionary<string, Func<string, byte[]>> Resavings = new()
    {
        ["semicolons and decimal commas"] = text => Utf8(text.Replace(',', ';').Replace('.', ',')),
        ["tabs and decimal commas"] = text => Utf8(text.Replace(',', '\t').Replace('.', ',')),
        ["quoted decimal commas"] = text => EachLine(text, line => $"\"{line.Replace(",", "\",\"").Replace('.', ',')}\""),
        ["UTF-16"] = text => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
        ["UTF-16 with no mark"] = Encoding.BigEndianUnicode.GetBytes,
        ["byte-order mark"] = text => [0xEF, 0xBB, 0xBF, .. Utf8(text)],
        ["Latin-1 title"] = text => Encoding.Latin1.GetBytes("Mätning 3, höger,,,,,\n\n" + text),
        ["capitals"] = text => Utf8(text.ToUpperInvariant()),
        ["Windows line ends"] = text => Utf8(text.Replace("\n", "\r\n")),
        ["old Mac line ends"] = text => Utf8(text.Replace('\n', '\r')),
        ["blank rows"] = text => Utf8(text.Replace("\n", "\n\n,,,,,,\n")),
        ["reordered columns"] = text => EachLine(text, line => string.Join(',', line.Split(',').Reverse())),
        ["padding and a trailing comma"] = text => EachLine(text, line => line.Replace(",", " , ") + ","),
        ["a column of notes"] = text => EachLine(text, line => "\"a, b\"," + line),
        ["inch marks in notes"] = text => EachLine(text.Replace("\n5,", "\n# 5\" strap\n5,"), line => line + ",12\" shelf"),
        ["repeated header"] = text => Utf8(text.Replace("\n1,0.1,", $"\n{Header}\n# part two\n1,0.1,")),
        ["a row of units"] = text => Utf8(text.Replace(Header, Header + "\ns,m/s²,m/s²,m/s²,-,-,-")),
        ["gzip"] = text => Gzip(text),
    };

    private readonly TempDirectory _folder = new();

    public static TheoryData<string> Ways => [.. Resavings.Keys];

    [Theory]
    [MemberData(nameof(Ways))]
    public void A_resaved_file_gives_the_same_samples(string way)
    {
        var (samples, notes) = Read(Resavings[way](Clean));

        Assert.Equal(Enumerable.Range(0, Rows.Length).Select(Expected), samples);
        Assert.Empty(notes);
    }

    [Fact]
    public void Unix_time_dates_the_recording_and_gives_the_same_times()
    {
        var path = _folder.Write("unix.csv", string.Join('\n', [Header, .. Rows.Select((row, i) =>
            $"{1_790_000_000.25 + i / 100.0:0.00}{row[row.IndexOf(',')..]}")]));
        using var file = new RecordingFile(path);

        Assert.Equal(new DateTime(2026, 9, 21, 14, 13, 20, 250), file.Clock.Date()?.Utc);
        Assert.Equal(Enumerable.Range(0, Rows.Length).Select(Expected), file.Read());
    }

    [Theory]
    [InlineData("15,1.5,oops,9.7,0.5,0,0", "line 1502: 'oops' under ay_mps2 is not a number")]
    [InlineData("15,1.5,\"1,234\",9.7,0.5,0,0", "line 1502: '1,234' under ay_mps2 is not a number")]
    [InlineData("#DIV/0!,1.5,-1.234,9.7,0.5,0,0", "line 1502: '#DIV/0!' under time_s is not a number")]
    [InlineData("15,1.5,\"-1.234,9.7,0.5,0,0", "line 1502: a quotation mark opens a cell here")]
    [InlineData("15,1.5,-1.234", "line 1502: the row has 3 cells and the header 7")]
    [InlineData("15,1,5,-1,234,9,7,0,5,0,0", "line 1502: the row has 11 cells")]
    public void A_malformed_row_is_named_by_its_line(string row, string message) =>
        Assert.Contains(message, Refusal(Utf8(Clean.Replace(Rows[1500], row))));

    [Theory]
    [InlineData("", "is empty")]
    [InlineData(Header + "\n", "no rows")]
    [InlineData("0,0,0,9.8\n0.01,0,0,9.8\n", "needs a header")]
    [InlineData("t,a,b,c\n1790000000,0,0,9.8\n1790000000.01,0,0,9.8\n", "needs a header")]
    [InlineData("time_s,ax_mps2,ay_mps2\n0,0,0\n", "not its z axis")]
    [InlineData(Header + ",ax_mps2\n0,0,0,9.8,0,0,0,1\n", "more than one column like ax_mps2")]
    [InlineData(Header + "\n0,0,0,1,0,0,0\n0.01,0,0.01,1,0,0,0\n", "lacks gravity, or its unit is wrong")]
    [InlineData(Header + "\n0,0,0,1000,0,0,0\n0.01,0,10,1000,0,0,0\n", "lacks gravity, or its unit is wrong")]
    [InlineData(Header + "\n0,0,0,9.8,0,0,0\n10,0,0,9.8,0,0,0\n20,0,0,9.8,0,0,0\n30,0,0,9.8,0,0,0", "0.1 samples a second")]
    [InlineData(Header + "\n0.02,0,0,9.8,0,0,0\n0.01,0,0,9.8,0,0,0\n0,0,0,9.8,0,0,0\n", "sorted by time")]
    [InlineData(Header + "\n0,0,0,9.8,0,0,0\n0.01,0,0,9.8,0,0,0\n9e6,0,0,9.8,0,0,0\n9.1e6,0,0,9.8,0,0,0", "line 4: time jumps")]
    [InlineData("PK\u0003\u0004", "damaged or cut short")]
    public void A_file_that_cannot_be_trusted_is_refused_with_the_cause(string text, string message) =>
        Assert.Contains(message, Refusal(Utf8(text)));

    [Fact]
    public void Degrees_under_a_heading_of_radians_are_refused() =>
        Assert.Contains("Convert degrees a second", Refusal(Utf8(Clean.Replace(",9.7,0.5,", ",9.7,120,"))));

    [Theory]
    [InlineData("3")]
    [InlineData("14.99")]
    [InlineData("900")]
    [InlineData("16.5")]
    [InlineData("")]
    public void One_row_with_a_wrong_time_costs_only_that_row(string time)
    {
        var (samples, notes) = Read(Utf8(Clean.Replace("\n15,1.5,", $"\n{time},1.5,")));

        Assert.Equal(Enumerable.Range(0, Rows.Length).Where(i => i != 1500).Select(Expected), samples);
        Assert.Contains("line 1502: time is missing, stands still or runs backwards", Assert.Single(notes));
    }

    [Fact]
    public void A_first_row_with_no_time_costs_only_that_row()
    {
        var (samples, notes) = Read(Utf8(Clean.Replace(Header, Header + "\nNaN,0,0,9.8,0,0,0")));

        Assert.Equal(Enumerable.Range(0, Rows.Length).Select(Expected), samples);
        Assert.Contains("line 2: time is missing", Assert.Single(notes));
    }

    [Fact]
    public void A_jump_in_time_on_the_last_row_is_not_believed() =>
        Assert.Equal(19.99, Read(Utf8(Clean + "90000,0,0,9.8,0,0,0\n")).Samples[^1].TimeS);

    [Fact]
    public void Zeros_before_the_first_reading_are_no_lack_of_gravity() => Assert.Equal(
        Rows.Length,
        Read(Utf8(string.Join('\n', [Header, .. Rows.Select((row, i) => i < 900 ? $"{i / 100.0},0,0,0,0,0,0" : row)])))
            .Samples.Count);

    [Fact]
    public void Rows_after_a_clock_restart_are_kept_beyond_a_gap()
    {
        var (samples, notes) = Read(Utf8(Clean + string.Join('\n', Rows)));

        Assert.Equal(2 * Rows.Length, samples.Count);
        Assert.Equal(19.99 + 2, samples[Rows.Length].TimeS, 6);
        Assert.Contains("line 2002: time steps back by 19.99 s", Assert.Single(notes));
    }

    [Fact]
    public void A_last_row_that_was_cut_off_is_left_out_and_named()
    {
        var (samples, notes) = Read(Utf8(Clean + "20,2,-1."));

        Assert.Equal(Rows.Length, samples.Count);
        Assert.Contains("line 2002: the last row is cut off", Assert.Single(notes));
    }

    [Fact]
    public void A_recording_that_was_flushed_but_never_closed_is_read_whole_and_said_to_end_early()
    {
        var path = _folder.PathOf("open.csv.gz");
        using var writer = new RecordingWriter(path, SampleMarks.Gyroscope, simulated: true);
        foreach (var row in Enumerable.Range(0, Rows.Length)) writer.Write(Expected(row));
        writer.Flush();

        using var file = new RecordingFile(path);

        Assert.Equal(Enumerable.Range(0, Rows.Length).Select(Expected), file.Read());
        Assert.Contains("the gzip data ends early", Assert.Single(file.Notes));
        Assert.True(file.IsSimulated);
    }

    [Fact]
    public void Gzip_data_that_fails_its_checksum_is_refused()
    {
        var bytes = Gzip(Clean);
        bytes[^6] ^= 0xFF;

        Assert.Contains("gzip data is damaged", Refusal(bytes));
    }

    public void Dispose() => _folder.Dispose();

    private static ImuSample Expected(int i) =>
        new(i / 100.0, new(i / 1000.0, -1.234, 9.7), new(0.5, -i / 10000.0, 0), Marks: SampleMarks.Gyroscope);

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] EachLine(string text, Func<string, string> change) =>
        Utf8(string.Join('\n', text.TrimEnd().Split('\n').Select(change)));

    private static byte[] Gzip(string text)
    {
        var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Fastest)) gzip.Write(Utf8(text));
        return bytes.ToArray();
    }

    private string Refusal(byte[] bytes) => Assert.Throws<BadInputException>(() => Read(bytes)).Message;

    private (List<ImuSample> Samples, IReadOnlyList<string> Notes) Read(byte[] bytes)
    {
        File.WriteAllBytes(_folder.PathOf("wrist.csv"), bytes);
        using var file = new RecordingFile(_folder.PathOf("wrist.csv"));
        return ([.. file.Read()], file.Notes);
    }
}
