using Gateway.Motion;
using Gateway.Recordings.Tables;

namespace Gateway.Recordings;

/// <summary>The rows of one file as samples, timed from its first row, whose times always rise.</summary>
internal sealed class RecordingRows : IDisposable
{
    /// <summary>A longer hole is far more likely a broken clock, and would take minutes to fill with "no signal".</summary>
    public const double LongestGapS = 7 * 86400;

    // A step this large that the next row confirms is the clock; one that it does not is a single bad row.
    private const double JumpS = 2;

    // Many rates beyond any sensor's range are degrees under a heading that says radians.
    private const int MostImpossibleRates = 50;

    private readonly TextTable _table;
    private readonly int? _deviceColumn;
    private readonly string? _device;
    private readonly List<string> _notes = [];
    private int _impossibleRates, _firstLeftOut;
    private long _leftOut;

    public RecordingRows(string path)
    {
        var head = new TableHead(path);
        Layout = RecordingLayout.Recognise(head);
        _table = new TextTable(head, Layout.Header, Layout.FirstRowIndex);
        try
        {
            Columns = new SampleColumns(_table, Layout.Format);
            MoveToFirstRow();
            Times = new TimeReader(_table, Layout);
            IsSimulated = _table.Column("simulated") is { } simulated && _table.Number(simulated) > 0;
            _deviceColumn = Layout.Format.Device is { } name ? _table.Column(name) : null;
            _device = _deviceColumn is { } column ? _table.Text(column) : null;
        }
        catch
        {
            _table.Dispose();
            throw;
        }
    }

    public RecordingLayout Layout { get; }
    public SampleColumns Columns { get; }
    public TimeReader Times { get; }
    public bool IsSimulated { get; }
    public TextFile File => _table.File;

    /// <summary>What was passed over or mended, each with its line. Complete once the rows have been read.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <summary>Can be enumerated once.</summary>
    public IEnumerable<ImuSample> Read()
    {
        var (lastS, shiftS) = (double.NegativeInfinity, 0.0);
        var restarts = 0;
        foreach (var (row, line, nextS) in WithNextTime())
        {
            var stepS = row.TimeS + shiftS - lastS;
            var isLone = IsLone(stepS, nextStepS: nextS + shiftS - lastS);
            if (stepS < -JumpS && !isLone && nextS > row.TimeS)
            {
                if (restarts++ == 0)
                {
                    Note(line, $"time steps back by {-stepS:0.##} s. The rest follows after a gap, "
                        + "and no longer matches other files in time.");
                }

                shiftS += JumpS - stepS;
            }
            else if (isLone || !(stepS > 0) || !double.IsFinite(row.TimeS))
            {
                if (Layout.Format.TimesAreArrivals && stepS == 0) yield return row with { TimeS = lastS };
                else LeaveOut(line);
                continue;
            }
            else if (double.IsFinite(lastS) && stepS > LongestGapS)
            {
                throw new BadInputException(
                    $"{_table.Path} line {line}: time jumps ahead by {stepS / 86400:0} days; at most 7 are allowed. "
                        + "Split the file here.");
            }

            lastS = row.TimeS + shiftS;
            yield return row with { TimeS = lastS };
        }

        if (_leftOut > 0)
            Note(_firstLeftOut, $"time is missing, stands still or runs backwards. {_leftOut} such rows were left out.");
        if (File.IsCutShort) Note(_table.Line, "the gzip data ends early, so the end of the recording is missing.");
    }

    public void Dispose() => _table.Dispose();

    /// <summary>Whether a row's time is wrong by itself, from how far it and the next row lie after the last good one.</summary>
    private static bool IsLone(double stepS, double nextStepS) => double.IsFinite(stepS)
        && ((nextStepS > 0 && nextStepS < stepS) || (Math.Abs(stepS) > JumpS && !(Math.Abs(nextStepS) >= Math.Abs(stepS) / 2)));

    private void MoveToFirstRow()
    {
        var (path, format) = (_table.Path, Layout.Format);
        if (!Columns.HasAcceleration && !Columns.HasAngularRate && !Columns.HasMagneticField)
        {
            throw new BadInputException(
                $"{path} is a {format.Name} file with no acceleration that includes gravity. {format.ExportInstead}.");
        }

        // A row of units may stand under the header.
        bool IsUnits() => _table.Line == Layout.FirstRowIndex + 1 && Enumerable.Range(0, _table.CellCount)
            .All(column => !_table.TryNumber(column, out var value) || double.IsNaN(value));
        var hasRow = _table.ReadRow() && (!IsUnits() || _table.ReadRow());
        for (; hasRow && TimeReader.LacksTime(_table, Layout); hasRow = _table.ReadRow()) LeaveOut(_table.Line);
        if (hasRow) return;

        throw new BadInputException($"{path} has a {format.Name} header but no rows{(_leftOut > 0 ? " with a time" : "")}. "
            + "Export the recording again, with time, acceleration and angular rate.");
    }

    /// <summary>Each row with the time of the one after it, which is NaN at the end.</summary>
    private IEnumerable<(ImuSample Row, int Line, double NextS)> WithNextTime()
    {
        if (!TryReadRow(out var row)) yield break;
        var line = _table.Line;
        while (_table.ReadRow() && TryReadRow(out var next))
        {
            yield return (row, line, next.TimeS);
            (row, line) = (next, _table.Line);
        }

        yield return (row, line, double.NaN);
    }

    /// <summary>False for a last row that was cut off.</summary>
    private bool TryReadRow(out ImuSample sample)
    {
        sample = default;
        if (_table.CellCount != Columns.Width && !IsWhole()) return false;
        if (_deviceColumn is { } column && !_table.Cell(column).Trim(" \"").SequenceEqual(_device))
            throw _table.Fault("this row is from another sensor than the first. Save each sensor in a file of its own.");

        sample = Columns.Read(Times.Read());
        if (sample.AngularRateRadps.LengthSquared > ImuSample.MostRateRadps * ImuSample.MostRateRadps
            && ++_impossibleRates > MostImpossibleRates)
        {
            throw _table.Fault(
                "the angular rate is beyond any sensor's range, so its unit is wrong. Convert degrees a second to rad/s.");
        }

        return true;
    }

    private bool IsWhole()
    {
        var (cells, line) = (_table.CellCount, _table.Line);
        var hasStrayCell = false;
        for (var column = Math.Max(Columns.Width, _table.ColumnNames.Count); column < cells; column++)
            hasStrayCell |= !_table.Cell(column).Trim(" \"").IsEmpty;
        if (cells >= Columns.Width && !hasStrayCell) return true;

        var fault = _table.Fault($"the row has {cells} cells and the header {Columns.Width}. Mend or remove the row."
            + (hasStrayCell ? " Decimal commas need semicolons between the cells." : ""));
        if (hasStrayCell || _table.ReadRow()) throw fault;
        Note(line, "the last row is cut off, and was left out.");
        return false;
    }

    private void LeaveOut(int line)
    {
        if (_leftOut++ == 0) _firstLeftOut = line;
    }

    private void Note(int line, string text) => _notes.Add($"{_table.Path} line {line}: {text}");
}
