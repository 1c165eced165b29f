using System.Globalization;
using System.Text.RegularExpressions;
using Gateway.Recordings.Tables;

namespace Gateway.Studies.Impairment;

/// <summary>
/// Reads a column of dates as spreadsheets write them. Whether day or month comes first is settled by the whole column.
/// </summary>
internal sealed partial class TableDates
{
    private static readonly string[] PlainFormats =
        ["yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "yyyyMMdd", "d.M.yyyy", "d MMM yyyy", "d MMMM yyyy", "d-MMM-yyyy", "d-MMM-yy",
            "MMM d, yyyy", "MMMM d, yyyy"];

    private static readonly string[] DayFirstFormats = ["d/M/yyyy", "d/M/yy", "d-M-yyyy", "d.M.yy"];
    private static readonly string[] MonthFirstFormats = ["M/d/yyyy", "M/d/yy", "M-d-yyyy"];

    private readonly bool _someNeedDayFirst, _someNeedMonthFirst;

    public TableDates(IEnumerable<string> column)
    {
        foreach (var text in column)
        {
            var (dayFirst, monthFirst) = (Parse(text, DayFirstFormats), Parse(text, MonthFirstFormats));
            _someNeedDayFirst |= dayFirst is not null && monthFirst is null;
            _someNeedMonthFirst |= monthFirst is not null && dayFirst is null;
        }
    }

    /// <summary>Null after a call of <paramref name="fault"/>.</summary>
    public DateOnly? Read(string text, Action<string> fault)
    {
        if ((Parse(text, PlainFormats) ?? ParseSerial(text)) is { } plain) return plain;
        var (dayFirst, monthFirst) = (Parse(text, DayFirstFormats), Parse(text, MonthFirstFormats));
        if (dayFirst is null && monthFirst is null)
        {
            fault($"'{TextTable.Excerpt(text)}' is not a date. Write it as year-month-day, such as 2026-03-31.");
            return null;
        }

        if (dayFirst is null || monthFirst is null || dayFirst == monthFirst) return dayFirst ?? monthFirst;
        if (_someNeedDayFirst != _someNeedMonthFirst) return _someNeedDayFirst ? dayFirst : monthFirst;
        fault($"the date '{TextTable.Excerpt(text)}' could be {dayFirst:yyyy-MM-dd} or {monthFirst:yyyy-MM-dd}. "
            + "Write it in that form.");
        return null;
    }

    private static DateOnly? Parse(string text, string[] formats) =>
        DateOnly.TryParseExact(
            TimeOfDay().Replace(text, ""), formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? date
            : null;

    /// <summary>A date cell that has lost its format holds days from the end of 1899. These bounds are 1982 and 2119.</summary>
    private static DateOnly? ParseSerial(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var days) && days is >= 30_000 and <= 80_000
            ? new DateOnly(1899, 12, 30).AddDays(days)
            : null;

    [GeneratedRegex(@"[T ]\d{1,2}:\d\d.*$")]
    private static partial Regex TimeOfDay();
}
