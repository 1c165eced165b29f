using System.Globalization;
using System.Threading.Channels;
using Gateway.Motion;
using Gateway.Pipeline.Stages;
using Gateway.Recordings;
using Microsoft.Extensions.Logging;

namespace Gateway.Pipeline.Live;

/// <summary>
/// Saves the samples that were measured, on the grid and in the standard mounting, as recordings that <c>analyze</c> reads:
/// <c>raw/{start}-{site}.csv.gz</c>, an hour each. The disk is written on another thread and can never hold up a measure.
/// </summary>
internal sealed partial class RawRecorder : IMeasure
{
    private const int TicksInBatch = 10 * Grid.RateHz, TicksInFile = 3600 * Grid.RateHz;

    private const SampleMarks Columns =
        SampleMarks.Gyroscope | SampleMarks.Magnetometer | SampleMarks.Temperature | SampleMarks.Saturated;

    private readonly PipelineContext _context;
    private readonly ILogger _log;
    private readonly Channel<(AlignedBatch Batch, int Ticks)> _batches = Channel.CreateBounded<(AlignedBatch, int)>(12);
    private readonly Dictionary<Site, RecordingWriter> _files = [];
    private readonly Task _writing;
    private AlignedBatch _open;
    private int _ticks;
    private bool _isFailing;

    public RawRecorder(PipelineContext context)
    {
        (_context, _log) = (context, context.Logs.CreateLogger("Gateway.RawRecording"));
        _writing = Task.Run(WriteAsync);
    }

    public void Update(Moment moment)
    {
        if (_ticks == 0) _open = new AlignedBatch(moment.Tick, TicksInBatch, _context.Sites.Count);
        for (var site = 0; site < _context.Sites.Count; site++)
        {
            ref var reading = ref moment[_context.Sites[site]];
            _open[_ticks, site] = new AlignedSample(reading.Sample, reading.IsPresent, reading.StartsSegment);
        }

        if (++_ticks == TicksInBatch) HandOver();
    }

    public void Finish()
    {
        if (_ticks > 0) HandOver();
        _batches.Writer.Complete();
        _writing.Wait(TimeSpan.FromSeconds(5));
    }

    private void HandOver()
    {
        if (!_batches.Writer.TryWrite((_open, _ticks)))
        {
            _open.Dispose();
            Fail("the disk is too slow");
        }

        _ticks = 0;
    }

    private async Task WriteAsync()
    {
        FileSet? set = null;
        await foreach (var (batch, ticks) in _batches.Reader.ReadAllAsync())
        {
            if (set is null || batch.FirstTick - set.FirstTick >= TicksInFile)
            {
                CloseFiles();
                set = BeginFiles(batch.FirstTick);
            }

            using (batch)
            {
                if (TryOnDisk(() => Write(batch, ticks, set))) _isFailing = false;
                else set = null;
            }
        }

        CloseFiles();
    }

    private FileSet BeginFiles(long firstTick)
    {
        // Unix time dates the file for `analyze`. With a doubtful clock, times count from zero instead, and the name gets a
        // random part, since the same doubtful time may come again after a restart.
        var (startS, stamp) = (Grid.TimeS(firstTick), _context.Timeline.StampAt(Grid.TimeS(firstTick)));
        var name = stamp.Utc.ToString("yyyyMMdd'T'HHmmss'Z'", CultureInfo.InvariantCulture);
        return stamp.Unsure
            ? new FileSet($"{name}-unsure-{Random.Shared.Next():x8}", firstTick, -startS)
            : new FileSet(name, firstTick, Math.Round((stamp.Utc - DateTime.UnixEpoch).TotalSeconds, 2) - startS);
    }

    private void Write(AlignedBatch batch, int ticks, FileSet set)
    {
        foreach (var (index, site) in _context.Sites.Index())
        {
            for (var tick = 0; tick < ticks; tick++)
            {
                if (batch[tick, index] is not { IsPresent: true, Sample: var sample }) continue;
                if (!_files.TryGetValue(site, out var file))
                {
                    var folder = Directory.CreateDirectory(Path.Combine(_context.PatientDirectory!, "raw")).FullName;
                    var path = Path.Combine(folder, $"{set.Name}-{site.Name()}.csv.gz");
                    file = _files[site] = new RecordingWriter(path, Columns, _context.IsSimulated, withLoss: true);
                }

                file.Write(sample with { TimeS = sample.TimeS + set.ShiftS });
            }
        }

        foreach (var file in _files.Values) file.Flush();
    }

    private void CloseFiles()
    {
        foreach (var file in _files.Values) TryOnDisk(file.Dispose);
        _files.Clear();
    }

    private bool TryOnDisk(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            Fail(fault.Message);
            return false;
        }
    }

    private void Fail(string cause)
    {
        if (!Interlocked.Exchange(ref _isFailing, true)) LogLosing(_log, cause);
    }

    [LoggerMessage(1401, LogLevel.Warning,
        "Raw samples are being lost ({Cause}); measuring goes on. Free space on the disk, or turn Gateway:RecordRaw off.")]
    private static partial void LogLosing(ILogger log, string cause);

    /// <summary>One hour's files, and what is added to sample time to give their times.</summary>
    private sealed record FileSet(string Name, long FirstTick, double ShiftS);
}
