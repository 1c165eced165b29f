using System.Globalization;
using System.Text.RegularExpressions;
using Gateway.Motion;
using Gateway.Sensors.Logs;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Polar;

/// <summary>The folder of one recording, the folder of its day, and when it began by the sensor's calendar.</summary>
internal sealed record PolarFolder(string Path, string DayPath, double BeganS);

/// <summary>Fetches a Polar's finished recordings of acceleration a file at a time, removing each once it is stored.</summary>
internal sealed partial class PolarDownload(PolarFiles files, SensorSession session, LogKeeper log)
{
    /// <summary>What was left on the sensor, and what to do about it.</summary>
    public string? Problem => log.State.PolarFilesLeft is [var first, ..]
        ? $"{first.Path} is encrypted, damaged or of an unknown format, and stays on the sensor. "
            + "Fetch it with the program that recorded it, or reset the sensor."
        : null;

    /// <summary>The recordings are in /U/0/YYYYMMDD/R/HHMMSS/.</summary>
    public async Task<List<PolarFolder>> ListAsync(CancellationToken cancel)
    {
        List<PolarFolder> folders = [];
        foreach (var day in (await files.ListAsync("/U/0/", cancel)).Where(entry => DayName().IsMatch(entry.Name)))
        {
            foreach (var entry in await files.ListAsync(day.Path + "R/", cancel))
            {
                var isDated = DateTimeOffset.TryParseExact(
                    day.Name + entry.Name, "yyyyMMdd/HHmmss/", CultureInfo.InvariantCulture,
                    DateTimeStyles.AssumeUniversal, out var began);
                if (isDated) folders.Add(new(entry.Path, day.Path, began.ToUnixTimeSeconds()));
            }
        }

        return [.. folders.OrderBy(folder => folder.BeganS)];
    }

    /// <summary>False if it had to yield first.</summary>
    public async Task<bool> FetchAsync(IEnumerable<PolarFolder> finished, CancellationToken cancel)
    {
        List<(PolarFolder Folder, List<PolarEntry> Parts)> recordings = [];
        foreach (var folder in finished) recordings.Add((folder, await ListPartsAsync(folder, cancel)));

        // What was left is not read again: that would cost minutes at each return, and its time could no longer be told.
        var left = log.State.PolarFilesLeft;
        left.RemoveAll(file => !recordings.Exists(recording => recording.Parts.Contains(file)));
        foreach (var (_, parts) in recordings) parts.RemoveAll(left.Contains);

        long done = 0, total = recordings.Sum(recording => recording.Parts.Sum(part => part.Bytes));
        var goesOn = true;
        bool GoesOn(int received)
        {
            log.NoteProgress(done + received, total);
            return goesOn = !log.MustYield();
        }

        foreach (var (folder, parts) in recordings)
        {
            foreach (var part in parts)
            {
                if (GoesOn(0) && await files.ReadAsync(part.Path, GoesOn, cancel) is { } file)
                    await StoreAndRemoveAsync(part, file, cancel);
                if (!goesOn) return false;
                done += part.Bytes;
            }

            foreach (var path in new[] { folder.Path, folder.DayPath + "R/", folder.DayPath })
            {
                if ((await files.ListAsync(path, cancel)).Count > 0) break;
                await files.RemoveAsync(path, cancel);
            }
        }

        return true;
    }

    [GeneratedRegex(@"\A[0-9]{8}/\z")]
    private static partial Regex DayName();

    [GeneratedRegex(@"\AACC[0-9]*\.REC\z")]
    private static partial Regex PartName();

    /// <summary>A long recording is in ACC0.REC, ACC1.REC and so on.</summary>
    private async Task<List<PolarEntry>> ListPartsAsync(PolarFolder folder, CancellationToken cancel) =>
    [
        .. (await files.ListAsync(folder.Path, cancel))
            .Where(entry => PartName().IsMatch(entry.Name))
            .OrderBy(entry => entry.Name.Length).ThenBy(entry => entry.Name, StringComparer.Ordinal),
    ];

    private async Task StoreAndRemoveAsync(PolarEntry part, ReadOnlyMemory<byte> file, CancellationToken cancel)
    {
        if (file.Length != part.Bytes)
            throw new SensorFault(FaultKind.Dropped, $"{part.Path} did not arrive whole. Bring it nearer.");
        var recording = PolarRecording.Parse(file);
        if (recording is { IsEmpty: false })
        {
            var nowUtcS = log.UtcAt(session.Clock.NowS) ?? throw new IOException("The gateway no longer knows the time.");
            var fetchedUtcS = log.State.FetchedUntil?.ToUnixTimeSeconds() ?? double.MinValue;
            var runId = PolarRuns.Find(log.State.Clock, recording.FirstS, recording.LastS, fetchedUtcS, nowUtcS);
            log.RateHz = recording.Settings.RateHz;
            foreach (var reading in recording.Read().SelectMany(frame => frame))
                await log.AddAsync(runId, new ImuSample(reading.TimeS, reading.Value, Marks: reading.Saturation), cancel);
            await log.StoreAsync(cancel);
        }

        if (recording is { HasUnreadData: false }) await files.RemoveAsync(part.Path, cancel);
        else log.State.PolarFilesLeft.Add(part);
    }
}
