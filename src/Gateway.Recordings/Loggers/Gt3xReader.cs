using System.Text.RegularExpressions;
using Gateway.Motion;

namespace Gateway.Recordings.Loggers;

/// <summary>
/// ActiGraph's <c>.gt3x</c>: a zip of <c>info.txt</c> and either <c>log.bin</c> or the older <c>activity.bin</c>.
/// </summary>
internal sealed partial class Gt3xReader : LoggerReader
{
    private const string Info = "info.txt", Log = "log.bin", OldLog = "activity.bin", Calibration = "calibration.json";
    private const byte SleepBegins = 8, SleepEnds = 9;

    private readonly ZipInput _zip;
    private readonly int _rateHz;
    private readonly double _startS;
    private Gt3xSamples _decoder;

    // Sleep that no event tells of, as in the older form. It is looked for afresh after each hole.
    private IdleSleep _unannounced = new(null);
    private double _sleptS, _decodedToS;

    public Gt3xReader(ZipInput zip)
        : base(zip.Path, "ActiGraph")
    {
        _zip = zip;
        if (!zip.Has(Info)) throw Refusal($"has no {Info}");
        if (!zip.Has(Log) && !zip.Has(OldLog)) throw Refusal("holds no raw samples");
        if (zip.Has(Calibration) && Uncalibrated().IsMatch(zip.ReadText(Calibration))) throw Refusal("is not calibrated");

        var info = new HeaderFields(zip.ReadText(Info));
        _rateHz =
            info.Number("Sample Rate") is >= 5 and <= 1024 and var rateHz ? (int)rateHz : throw Refusal("gives no sample rate");
        _startS = Math.Round((info.Number("Start Date") - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerSecond, 3);
        if (!zip.Has(Log) && _startS is not (> 0 and < uint.MaxValue)) throw Refusal("gives no start date");

        (Serial, StatedSide) = (info.Serial("Serial Number"), Sites.ParseSide(info["Side"]));
        var model = Serial?[..Math.Min(3, Serial.Length)];
        _decoder = new(info.Number("Acceleration Scale"), HasTurnedAxes: model == "MOS" && info["Firmware"] == "1.6.0");
        if (!_decoder.HasScale)
        {
            _decoder =
                _decoder with { CountsPerG = model switch { "NEO" or "CLE" or "MRA" => 341, "MOS" => 256, _ => double.NaN } };
        }

        StatedClock = StatedClock with { UtcOffsetS = DateText.ParseOffsetS(info["TimeZone"]) };
    }

    public override (long ReadBytes, long SizeBytes) Progress => (_zip.ReadBytes, _zip.SizeBytes);

    public static bool Holds(ZipInput zip) => zip.Has(Info) || zip.Has(Log) || zip.Has(OldLog);

    public override void Dispose() => _zip.Dispose();

    protected override IEnumerable<SampleBlock> ReadBlocks()
    {
        using var stream = _zip.Open(_zip.Has(Log) ? Log : OldLog);
        var bytes = new ByteWindow(stream);
        foreach (var block in _zip.Has(Log) ? ReadLog(new Gt3xLog(bytes)) : ReadOldLog(bytes)) yield return block;
        if (_sleptS + _unannounced.SleptS is > 0 and var sleptS) Note(IdleSleep.Describe(sleptS));
        if (!bytes.IsBroken) yield break;

        // The older form has no checksums of its own, by which the damage could be found.
        if (!_zip.Has(Log)) throw Refusal("is damaged");
        Note("the archive is damaged, so parts of the recording or its end may be missing. Copy it again from its source.");
    }

    [GeneratedRegex(@"""isCalibrated""\s*:\s*false", RegexOptions.IgnoreCase)]
    private static partial Regex Uncalibrated();

    /// <summary>
    /// A sleeping device writes no samples, so its last one is held for as long as its other records show it to be asleep. A
    /// hole that no such event explains stays a gap.
    /// </summary>
    private IEnumerable<SampleBlock> ReadLog(Gt3xLog log)
    {
        var (last, nextSecond, isAsleep) = (default(ImuSample?), 0L, false);
        while (log.MoveNext())
        {
            if (log.FollowsDamage) CountDamage();
            var isActivity = log.Type is Gt3xRecord.Activity or Gt3xRecord.Activity2 or Gt3xRecord.Activity3;
            var code = log.Type == Gt3xRecord.Event && log.Payload is [var only] ? only : 0;

            // What was lost may have been a waking, unless the waking is still to come.
            if (log.FollowsDamage && (isActivity || code == SleepBegins)) isAsleep = false;
            if (isAsleep && last is { } held && log.Second - nextSecond <= RecordingRows.LongestGapS)
            {
                for (; nextSecond < log.Second; nextSecond++, _sleptS++) yield return Hold(held, nextSecond);
            }

            if (log.Type == Gt3xRecord.Parameters) _decoder = _decoder.With(log.Payload);
            if (code == SleepBegins && !isAsleep)
            {
                // The event can be a second late. Any longer hole before it is a gap.
                isAsleep = true;
                if (log.Second - nextSecond > 2) nextSecond = log.Second;
            }

            if (code == SleepEnds || isActivity) isAsleep = false;

            // A payload of one byte marks a connection to a computer.
            if (!isActivity || Gt3xSamples.Count(log.Type, log.Payload.Length) is not (> 0 and var count)) continue;
            if (count > _rateHz + 1)
            {
                CountDamage();
                continue;
            }

            var block = Decode(log.Type, log.Payload, Math.Min(count, _rateHz), log.Second);
            (last, nextSecond) = (block.Samples[^1], log.Second + 1);
            yield return block;
        }

        if (log.FollowsDamage) CountDamage();
    }

    /// <summary>One run of samples with no records. Two seconds of them fill whole bytes at any rate.</summary>
    private IEnumerable<SampleBlock> ReadOldLog(ByteWindow bytes)
    {
        var blockBytes = 9 * _rateHz;
        for (var startS = _startS; ; startS += 2)
        {
            var ahead = bytes.Look(blockBytes);
            var length = Math.Min(ahead.Length, blockBytes);
            if (Gt3xSamples.Count(Gt3xRecord.Activity, length) is not (> 0 and var count)) yield break;
            bytes.Skip(length);
            yield return Decode(Gt3xRecord.Activity, ahead, count, startS);
        }
    }

    private SampleBlock Decode(Gt3xRecord type, ReadOnlySpan<byte> payload, int count, double startS)
    {
        if (!_decoder.HasScale) throw Refusal("does not say how many counts make 1 g");
        var samples = NextBuffer(count);
        _decoder.Decode(type, payload, samples);
        var block = new SampleBlock(startS, 1.0 / _rateHz, samples);
        if (Math.Abs(startS - _decodedToS) > 0.5) (_sleptS, _unannounced) = (_sleptS + _unannounced.SleptS, new(null));
        for (var i = 0; i < count; i++) samples[i] = _unannounced.Mark(samples[i] with { TimeS = startS + i * block.PeriodS });
        _decodedToS = block.EndS;
        return block;
    }

    private SampleBlock Hold(ImuSample sample, long second)
    {
        var samples = NextBuffer(_rateHz);
        samples.AsSpan().Fill(sample with { Marks = SampleMarks.Asleep });
        return new SampleBlock(second, 1.0 / _rateHz, samples);
    }

    private BadInputException Refusal(string fault) =>
        new($"{Path} is an ActiGraph .gt3x that {fault}. Download it again, or in ActiLife export the raw data to CSV.");
}
