using Gateway.Delivery.Late;
using Gateway.Delivery.Storage;
using Gateway.Motion;
using Gateway.Sensors;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Delivery.Tests;

public sealed class InboxTests : IDisposable
{
    private static readonly DateTime Start = new(2026, 3, 2, 12, 0, 0, DateTimeKind.Utc);
    private static readonly double StartS = (Start - DateTime.UnixEpoch).TotalSeconds;
    private static readonly PieceHeader Header = new() { Site = "wrist-left", Sensor = "a", QueuedUtc = Start };

    private readonly TempDirectory _folder = new();
    private int _damage;

    private Inbox Inbox => new(new(_folder.Path), "p-1", isSimulated: false, NullLogger.Instance);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Samples_come_back_within_half_a_step_and_a_wild_one_stays_wild()
    {
        var random = new Random(1);
        Vec3 Any(double size) => new Vec3(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5) * size;
        var given = Enumerable.Range(0, 2000).Select(index => new ImuSample(
            StartS + index / 97.3 + random.NextDouble() * 0.002, Any(600), Any(140), default,
            (SampleMarks)random.Next(64) & ~SampleMarks.Magnetometer, random.NextSingle() * 50 - 10)).ToArray();
        Write([.. given, new(StartS + 21, new(double.NaN, double.NegativeInfinity, 0))]);

        var read = Read();

        Assert.True(read[^1].AccelerationMps2 is { X: > ImuSample.MostAccelerationMps2, Y: > ImuSample.MostAccelerationMps2 });
        Assert.Equal(given.Select(sample => sample.Marks), read[..^1].Select(sample => sample.Marks));
        Assert.All(given.Zip(read), pair =>
        {
            var (one, back) = pair;
            Assert.InRange(one.TimeS - StartS - back.TimeS, -6e-6, 6e-6);
            Assert.InRange((one.AccelerationMps2 - back.AccelerationMps2).Length, 0, 0.0009);
            if (one.HasGyroscope) Assert.InRange((one.AngularRateRadps - back.AngularRateRadps).Length, 0, 0.00009);
            if (one.HasTemperature) Assert.InRange(one.TemperatureC - back.TemperatureC, -0.0051, 0.0051);
        });
    }

    [Fact]
    public void Pieces_that_overlap_give_each_moment_once_and_one_fills_the_hole_of_another()
    {
        Write([.. Samples(0, 100), .. Samples(200, 300)]);
        Write(Samples(50, 250));
        Write(Samples(0, 100));

        Assert.Equal(
            Samples(0, 300).Select(sample => sample.AccelerationMps2.X), Read().Select(sample => sample.AccelerationMps2.X));
    }

    [Fact]
    public void Two_devices_that_overlap_are_not_shuffled_together()
    {
        Write(Samples(0, 200));
        Write([.. Samples(20, 300).Select(sample => sample with { AccelerationMps2 = new(0, 0, -9) })]);

        Assert.Equal(
            [.. Enumerable.Repeat(9.0, 2000), .. Enumerable.Repeat(-9.0, 1000)],
            Read().Select(sample => sample.AccelerationMps2.Z));
    }

    [Fact]
    public void A_flipped_byte_costs_one_block_and_a_cut_costs_the_end_and_neither_gives_a_wrong_sample()
    {
        Write(Samples(0, 200));
        var path = Inbox.Waiting()[0].Path;
        var (whole, random) = (File.ReadAllBytes(path), new Random(2));
        for (var round = 0; round < 100; round++)
        {
            var (at, isCut) = (random.Next(300, whole.Length), round % 2 == 0);
            File.WriteAllBytes(path, isCut ? whole[..at] : [.. whole[..at], (byte)~whole[at], .. whole[(at + 1)..]]);

            var read = Read();

            Assert.All(read, sample => Assert.Equal(sample.TimeS, sample.AccelerationMps2.X, 3));
            Assert.InRange(read.Count, isCut ? 2000 * at / whole.Length - 600 : 2000 - BlockHead.MostSamples, 1999);
        }

        Assert.NotEqual(0, _damage);
    }

    [Fact]
    public void A_piece_of_a_newer_release_is_left_alone()
    {
        Write(Samples(0, 10), Header with { Version = 2 });

        Assert.Empty(Inbox.Waiting());
        Assert.Single(Directory.GetFiles(Inbox.WaitingFolder));
    }

    [Fact]
    public async Task A_log_is_kept_only_from_when_the_sensor_was_the_patients_until_now()
    {
        using var store = Store(sinceUtc: Start.AddSeconds(30));

        await store.StoreAsync(new("a", 10, Samples(0, 300), IsTimeSure: true), CancellationToken.None);
        await store.StoreAsync(new("a", 10, Samples(40, 50), IsTimeSure: false), CancellationToken.None);

        var piece = Assert.Single(Inbox.Waiting());
        Assert.Equal((30, 105), (piece.FirstS - StartS, piece.LastS - StartS));
    }

    [Fact]
    public async Task A_log_stays_on_its_sensor_while_the_disk_has_no_room_or_it_is_not_known_whose_it_is()
    {
        var piece = new LogPiece("a", 10, Samples(0, 10), IsTimeSure: true);
        using var full = Store(Start, new() { LeastFreeBytes = long.MaxValue / 2 });
        using var unassigned = Store(sinceUtc: null);

        await Assert.ThrowsAsync<IOException>(() => full.StoreAsync(piece, CancellationToken.None));
        await Assert.ThrowsAsync<IOException>(() => unassigned.StoreAsync(piece, CancellationToken.None));
        Assert.Null(unassigned.UtcNowS);
        Assert.Empty(Inbox.Waiting());
    }

    [Fact]
    public void A_sensor_is_a_patients_from_when_it_was_configured_for_that_site_of_theirs()
    {
        var first =
            Custody.Load(new(_folder.Path)).Assigning("p-1", [(Site.WristLeft, "a"), (Site.WristRight, "b")]).Dated(Start);
        DateTime? Since(string patient, Site site, string sensor) =>
            first.Assigning(patient, [(site, sensor)]).Dated(Start.AddDays(1)).SinceUtc(patient, site, sensor);

        Assert.Equal(Start, Since("p-1", Site.WristLeft, "a"));
        Assert.All(
            [Since("p-2", Site.WristLeft, "a"), Since("p-1", Site.WristLeft, "b"), Since("p-1", Site.WristLeft, "c")],
            since => Assert.Equal(Start.AddDays(1), since));
    }

    [Fact]
    public void Worked_pieces_are_kept_for_three_days()
    {
        Write(Samples(0, 10));
        var inbox = Inbox;
        inbox.MarkWorked(inbox.Waiting());

        inbox.Tidy(Start.AddDays(2.9), new());
        Assert.Single(inbox.Worked());
        inbox.Tidy(Start.AddDays(3.1), new());
        Assert.Empty(DataDirectory.FilesUnder(_folder.Path));
    }

    /// <summary>At 10 Hz, each with its time as its acceleration.</summary>
    private static ImuSample[] Samples(int fromS, int untilS) =>
    [
        .. Enumerable.Range(10 * fromS, 10 * (untilS - fromS))
            .Select(tick => new ImuSample(StartS + tick / 10.0, new(tick / 10.0, 0, 9))),
    ];

    private SensorLogStore Store(DateTime? sinceUtc, StorageSettings? storage = null) =>
        new(Header, Inbox, new(_folder.Path), storage ?? new() { LeastFreeBytes = 0 }, NullLogger.Instance)
        {
            Now = () => new(Start.AddSeconds(100), Unsure: false),
            SinceUtc = () => sinceUtc,
            FetchedUntilUtc = () => null,
            WantsStream = () => false,
        };

    private void Write(ImuSample[] samples, PieceHeader? header = null)
    {
        using var writer = new PieceWriter(Inbox.WaitingFolder, header ?? Header, () => { });
        writer.Add(samples);
    }

    private List<ImuSample> Read() =>
        [.. Piece.Read(Inbox.Waiting(), StartS, double.MaxValue, _ => _damage++).SelectMany(batch => batch.ToArray())];
}
