using Gateway.Motion;
using Gateway.Recordings.Tables;

namespace Gateway.Recordings;

/// <summary>What a file's times count from.</summary>
internal enum ClockKind
{
    /// <summary>The start of the recording, or anything else that files saved together share.</summary>
    Elapsed,

    /// <summary>When the sensor was switched on or synchronised.</summary>
    Device,

    /// <summary>Midnight, on a day that the file does not name.</summary>
    TimeOfDay,

    /// <summary>1970, in UTC.</summary>
    Utc,

    /// <summary>1970, in a zone that the file does not name.</summary>
    Local,
}

/// <summary>Reads the time of each row as seconds since the first. The first row shows how the file writes them.</summary>
internal sealed class TimeReader
{
    /// <summary>September 2001. No recording runs for this long, so a larger time is a date.</summary>
    public const double EarliestUnixS = 1e9;

    private const double LatestUnixS = 7e9, DayS = 86400;

    private readonly Func<double> _readUnits;
    private readonly double _unitS = 1, _first;
    private readonly double? _wrap;
    private double _previous, _wrapped;

    /// <param name="table">At its first row.</param>
    /// <param name="layout">Its format.</param>
    public TimeReader(TextTable table, RecordingLayout layout)
    {
        var (time, column) = TimeColumns(table, layout).FirstOrDefault(found => !IsMissing(table, found.Column));
        var (preamble, order) = (layout.Preamble, layout.Preamble.DateOrder);
        var clock = new FileClock(ClockKind.Elapsed, 0)
        {
            IsUnsynchronised = preamble.SaysUnsynchronised,
            LocalDateS = preamble.StartS,
            UtcOffsetS = preamble.UtcOffsetS,
            SetAtS = preamble.SetAtS,
        };

        if (time is null)
        {
            var row = 0L;
            (_readUnits, _unitS, CountsRows) = (() => row++, 1 / RateHz(table, preamble), true);
            if (preamble.StartS is { } startS) clock = clock with { Kind = ClockKind.Local, StartS = startS };
        }
        else if (DateText.TryParse(table.Cell(column), order, out _first))
        {
            _readUnits = () => DateText.TryParse(table.Cell(column), order, out var s) ? s : NoTime(table, column);
            clock = DateText.OffsetS(table.Cell(column)) is { } offsetS
                ? new(ClockKind.Utc, _first) { UtcOffsetS = offsetS == 0 ? null : offsetS }
                : clock with { Kind = ClockKind.Local, StartS = _first };
        }
        else if (DateText.TryParseTimeOfDay(table.Cell(column), out _first))
        {
            _readUnits = () => DateText.TryParseTimeOfDay(table.Cell(column), out var s) ? s : NoTime(table, column);
            (clock, _wrap) = (clock with { Kind = ClockKind.TimeOfDay, StartS = _first }, DayS);
        }
        else
        {
            if (!table.TryNumber(column, out _first)) throw NotATime(table, column);
            var firstDay = layout.Format.NumbersAreLocalTime ? FirstDayOfCount(_first, layout.OpeningStep(column)) : null;
            (_readUnits, _wrap) = (() => table.Number(column), time.Wrap);
            _unitS = firstDay is not null ? DayS : time.UnitS ?? 1 / RateHz(table, preamble);
            var startS = (_first - (firstDay ?? 0)) * _unitS;
            var kind = startS is < EarliestUnixS or > LatestUnixS ? (time.IsDeviceClock ? ClockKind.Device : ClockKind.Elapsed)
                : layout.Format.NumbersAreLocalTime ? ClockKind.Local
                : ClockKind.Utc;
            clock = kind == ClockKind.Utc ? new(kind, startS) : clock with { Kind = kind, StartS = startS };
        }

        (_previous, Clock) = (_first, clock with { WrapS = _wrap * _unitS });
    }

    /// <summary>The file's clock at its first row.</summary>
    public FileClock Clock { get; }

    /// <summary>The file has no times, so a row's place in it is its time.</summary>
    public bool CountsRows { get; }

    /// <summary>
    /// The number of 1 January 1970, if a column counts days as Excel or MATLAB do. As seconds, its step would be too short for
    /// any sensor.
    /// </summary>
    public static double? FirstDayOfCount(double first, double step) => step * DayS is > 1e-4 and <= 1.01
        ? first switch { > 37_200 and < 73_000 => 25_569, > 731_200 and < 767_000 => 719_529, _ => null }
        : null;

    /// <summary>The file has a time column, and the present row nothing in it.</summary>
    public static bool LacksTime(TextTable table, RecordingLayout layout) =>
        TimeColumns(table, layout) is { Count: > 0 } columns && columns.TrueForAll(found => IsMissing(table, found.Column));

    /// <summary>Call once for each row. NaN when its time is missing.</summary>
    public double Read()
    {
        var units = _readUnits();
        if (_wrap is { } wrap && double.IsFinite(units))
        {
            _wrapped += wrap * Math.Round((_previous - units) / wrap);
            _previous = units;
        }

        // To the microsecond, so that a Unix time, whose last bits are noise, falls on the same grid as an elapsed one.
        return Math.Round((units + _wrapped - _first) * _unitS * 1e6) / 1e6;
    }

    private static List<(TimeColumn Time, int Column)> TimeColumns(TextTable table, RecordingLayout layout)
    {
        var names = table.ColumnNames.Select(TableHead.Simplify).ToList();
        return [.. layout.Format.Time.SelectMany(
            time => RecordingFormat.Find(names, time.Pattern).Select(column => (time, column)))];
    }

    private static bool IsMissing(TextTable table, int column) =>
        table.TryNumber(column, out var value) && !double.IsFinite(value);

    /// <summary>
    /// As stated; or, since MT Manager can leave it out, from a velocity increment, which is acceleration × period.
    /// </summary>
    private static double RateHz(TextTable table, Preamble preamble)
    {
        double Size(string name) => Math.Sqrt(
            "xyz".Sum(axis => table.Column(name + axis) is { } column ? Math.Pow(table.Number(column), 2) : double.NaN));

        var rateHz = preamble.RateHz ?? Math.Round(Size("acc") / Size("velinc"));
        return rateHz > 0 && double.IsFinite(rateHz)
            ? rateHz
            : throw table.Fault("the file has neither times nor a sample rate. Export it again with a time column, "
                + "or add a line such as '// Update Rate: 100 Hz' at its top.");
    }

    private static double NoTime(TextTable table, int column) =>
        IsMissing(table, column) ? double.NaN : throw NotATime(table, column);

    private static BadInputException NotATime(TextTable table, int column) => table.Fault(
        $"'{TextTable.Excerpt(TextTable.Unquote(table.Cell(column)))}' is not a time that can be read in only one way. "
        + (table.Cell(column).Count(':') == 1 ? "A spreadsheet has cut it short, so export the recording again. " : "")
        + "Write seconds, or a date such as 2026-03-01 14:05:09.250.");
}
