using System.IO.Compression;
using Gateway.Motion;
using Gateway.Recordings.Tables;

namespace Gateway.Recordings;

/// <summary>Writes the project's own recording format, gzipped if the path ends in <c>.gz</c>.</summary>
internal sealed class RecordingWriter : IDisposable
{
    private const int Decimals = 5;

    private readonly NumberTableWriter _table;
    private readonly SampleMarks _columns;
    private readonly bool _simulated, _withLoss;

    /// <param name="path">The file, which is replaced.</param>
    /// <param name="columns">The optional columns to write: gyroscope, magnetometer, temperature, saturated, asleep.</param>
    /// <param name="simulated">Adds a column that says so, which survives cutting and resaving the file.</param>
    /// <param name="withLoss">Adds a column for <see cref="ImuSample.UnplacedLoss"/>.</param>
    public RecordingWriter(string path, SampleMarks columns, bool simulated = false, bool withLoss = false)
    {
        (_columns, _simulated, _withLoss) = (columns, simulated, withLoss);
        var header = "time_s,ax_mps2,ay_mps2,az_mps2"
            + (Has(SampleMarks.Gyroscope) ? ",gx_radps,gy_radps,gz_radps" : "")
            + (Has(SampleMarks.Magnetometer) ? ",mx_ut,my_ut,mz_ut" : "")
            + (Has(SampleMarks.Temperature) ? ",temperature_c" : "")
            + (Has(SampleMarks.Saturated) ? ",saturated" : "")
            + (Has(SampleMarks.Asleep) ? ",asleep" : "")
            + (withLoss ? ",unplaced_loss" : "")
            + (simulated ? ",simulated" : "");
        Stream file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read);
        if (path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)) file = new GZipStream(file, CompressionLevel.Optimal);
        _table = new NumberTableWriter(file, header);
    }

    /// <summary>Writes a whole recording, with the columns that its first sample has.</summary>
    public static void WriteAll(string path, IEnumerable<ImuSample> samples, bool simulated = false)
    {
        using var all = samples.GetEnumerator();
        var hasMore = all.MoveNext();
        using var writer = new RecordingWriter(path, hasMore ? all.Current.Marks & ~SampleMarks.Saturated : 0, simulated);
        for (; hasMore; hasMore = all.MoveNext()) writer.Write(all.Current);
    }

    /// <summary>A bridged sample is left out, so that the gap is still a gap when the file is read.</summary>
    public void Write(in ImuSample sample)
    {
        if (sample.IsBridged) return;
        _table.Add(sample.TimeS);
        Add(sample.AccelerationMps2, Decimals);
        if (Has(SampleMarks.Gyroscope)) Add(sample.HasGyroscope ? sample.AngularRateRadps : null, Decimals);
        if (Has(SampleMarks.Magnetometer)) Add(sample.HasMagnetometer ? sample.MagneticFieldUt : null, 3);
        if (Has(SampleMarks.Temperature)) _table.Add(sample.HasTemperature ? sample.TemperatureC : null, 2);
        if (Has(SampleMarks.Saturated)) _table.Add(sample.IsSaturated);
        if (Has(SampleMarks.Asleep)) _table.Add(sample.IsAsleep);
        if (_withLoss) _table.Add((double)sample.UnplacedLoss, Decimals);
        if (_simulated) _table.Add(true);
        _table.EndRow();
    }

    /// <summary>Hands what is written so far to the system, in a state that can be read.</summary>
    public void Flush() => _table.Flush();

    public void Dispose() => _table.Dispose();

    private bool Has(SampleMarks column) => (_columns & column) != 0;

    private void Add(Vec3? vector, int decimals) =>
        _table.Add(vector?.X, decimals).Add(vector?.Y, decimals).Add(vector?.Z, decimals);
}
