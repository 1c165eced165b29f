using System.Text;
using Gateway.Motion;
using Gateway.Recordings.Tables;

namespace Gateway.Recordings.Tests;

public sealed class TableTests : IDisposable
{
    private static readonly object?[][] Scores =
        [["Scores"], [], ["Patient", "Date", "Score"], ["Tür, \"A\"", new DateTime(2026, 3, 4), 0.1 + 0.2], ["p2", null, 1.234]];

    private readonly TempDirectory _folder = new();

    [Fact]
    public void A_workbook_gives_the_sheet_that_has_the_columns() => Assert.Equal(
        [(4, "Tür, \"A\"", "2026-03-04", 0.3), (5, "p2", "", 1.234)], Read(XlsxFile.Bytes([["Notes", "on it"]], Scores)));

    [Fact]
    public void Two_such_sheets_are_refused() =>
        Assert.Contains("'Sheet1' and 'Sheet2' both hold", Refusal(XlsxFile.Bytes(Scores, Scores)));

    [Theory]
    [InlineData(1252, "Tür öffnen")]
    [InlineData(1251, "Пить")]
    [InlineData(932, "飲む")]
    public void Letters_of_a_legacy_code_page_are_refused_only_where_they_are_used(int codePage, string text)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage)!;

        Assert.Matches("line 2: .* legacy code page", Refusal(encoding.GetBytes($"patient,date,score\n{text},,1\n")));
        Assert.Equal([(2, "p1", "", 1)], Read(encoding.GetBytes($"patient,date,score,{text}\np1,,1,{text}\n")));
    }

    [Fact]
    public void Zeros_end_a_table_but_not_a_number()
    {
        Assert.Equal([(2, "p1", "", 45)], Read([.. "patient,date,score\np1,,45\n"u8, .. new byte[999]]));
        Assert.Contains("line 2: the row runs into NUL padding", Refusal([.. "patient,date,score\np1,,4"u8, .. new byte[999]]));
    }

    public void Dispose() => _folder.Dispose();

    private string Refusal(byte[] bytes) => Assert.Throws<BadInputException>(() => Read(bytes)).Message;

    private List<(int Line, string Patient, string Date, double Score)> Read(byte[] bytes)
    {
        File.WriteAllBytes(_folder.PathOf("table"), bytes);
        using var table = TextTable.Open(_folder.PathOf("table"), "patient", "score");
        var rows = new List<(int, string, string, double)>();
        while (table.ReadRow()) rows.Add((table.Line, table.Text(0), table.Text(1), table.Number(2)));
        return rows;
    }
}
