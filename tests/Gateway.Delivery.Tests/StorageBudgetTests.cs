using Gateway.Delivery.Storage;
using Gateway.Messages;
using Gateway.Pipeline.Results;
using Gateway.Sensors;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Gateway.Delivery.Tests;

public sealed class StorageBudgetTests : IDisposable
{
    private readonly TempDirectory _data = new();
    private readonly FakeTimeProvider _time = new(Home.Noon);
    private readonly Random _random = new(3);
    private JournalSupervisor _journal = null!;
    private bool _isClockUnsure;

    public void Dispose()
    {
        _journal.Dispose();
        _data.Dispose();
    }

    private List<long> Minutes =>
        [.. JournalTests.Stored(_data.Path).Where(record => record.Kind == RecordKinds.UseMinute).Select(record => record.Seq)];

    private List<string> Alerts =>
        [.. JournalTests.Stored(_data.Path).Where(record => record.Kind == RecordKinds.Alert)
            .Select(record => record.Data.At("message"))];

    [Fact]
    public void Delivered_records_and_samples_expire_after_400_days_and_undelivered_ones_never()
    {
        Open(new StorageSettings());
        Journal(10);
        _journal.Current!.DeliveredSeq = 6;
        var (old, model) = (Samples("raw/old.csv.gz"), Samples("model.json"));
        Wait(days: 2);
        Journal(5);
        var young = Samples("assessments/a1/young.csv.gz");

        Wait(days: 398);
        Assert.Equal(15, Minutes.Count);
        Wait(days: 1);

        Assert.Equal(Enumerable.Range(7, 9).Select(seq => (long)seq), Minutes);
        Assert.Equal((false, true, true), (File.Exists(old), File.Exists(young), File.Exists(model)));
        Assert.Empty(Alerts);
    }

    [Fact]
    public void With_a_clinic_only_its_receipts_count_as_delivery()
    {
        Open(new StorageSettings { MostBytes = 2_000_000 });
        Journal(10);
        _journal.Current!.DeliveredSeq = 10;
        Assert.Equal("the broker has all records", _journal.Delivery.ToString());
        _journal.Current.ClinicSeq = 4;
        Assert.Equal("6 records waiting for the clinic", _journal.Delivery.ToString());

        Wait(days: 500);
        Assert.Equal(5, Minutes[0]);

        Journal(2200);
        Wait(days: 1);
        Assert.Matches($"MaxMegabytes: 5 to {Minutes[0] - 1} of stream", Assert.Single(Alerts));
    }

    [Fact]
    public void Nothing_expires_by_an_unsure_clock_or_for_having_been_stored_under_one()
    {
        Open(new StorageSettings());
        _isClockUnsure = true;
        Journal(3);
        Wait(days: 5000);
        _isClockUnsure = false;
        Journal(2);
        _journal.Current!.DeliveredSeq = 5;
        Wait(days: 1);
        _isClockUnsure = true;
        Wait(days: 5000);
        Assert.Equal(5, Minutes.Count);

        _isClockUnsure = false;
        Wait(days: 1);
        Assert.Empty(Minutes);
    }

    [Fact]
    public void Over_the_size_limit_samples_go_first_then_delivered_records_and_only_then_undelivered_ones()
    {
        Open(new StorageSettings { MostBytes = 2_000_000 });
        var older = Samples("raw/1.csv.gz", 600_000);
        Wait(days: 1);
        var newer = Samples("raw/2.csv.gz", 600_000);

        Journal(1000);
        _journal.Current!.DeliveredSeq = 1000;
        Wait(days: 1);
        Assert.Equal((false, true, 1000), (File.Exists(older), File.Exists(newer), Minutes.Count));

        Journal(1200);
        Wait(days: 1);
        Assert.False(File.Exists(newer));
        Assert.InRange(Minutes[0], 2, 1001);
        Assert.Empty(Alerts);

        Journal(1200);
        Wait(days: 1);
        Assert.Matches($"MaxMegabytes: 1001 to {Minutes[0] - 1} of stream", Assert.Single(Alerts));
        Assert.Equal(3400 - Minutes[0] + 1, Minutes.Count);
        _journal.Dispose();
        Assert.InRange(new FileInfo(_data.PathOf("journal.db")).Length, 1_500_000, 2_000_000);
    }

    [Fact]
    public void A_draft_of_submovements_shares_the_next_write_but_does_not_wait_long_for_one()
    {
        Open(new StorageSettings());
        long Drafts() => _journal.Use(open => open.File.Number("SELECT count(*) FROM drafts"));
        void Draft(string kind, int minute)
        {
            _journal.Add(Home.Minute(minute, ResultKind.Draft) with { Name = kind });
            Wait(days: 0);
        }

        Draft(RecordKinds.ElementsMinute, 0);
        Assert.Equal(0, Drafts());
        Draft(RecordKinds.UseMinute, 0);
        Assert.Equal(2, Drafts());

        Draft(RecordKinds.ElementsMinute, 1);
        _time.Advance(TimeSpan.FromSeconds(3));
        Wait(days: 0);
        Assert.Equal(3, Drafts());
    }

    private void Open(StorageSettings settings) => _journal = new JournalSupervisor(
        new DataDirectory(_data.Path), new StreamOwner("home-1", "p-1", false), settings, new SteadyClock(_time),
        NullLogger.Instance)
    {
        Now = () => new(_time.GetUtcNow().UtcDateTime, _isClockUnsure),
    };

    /// <summary>Each takes about a page.</summary>
    private void Journal(int count)
    {
        for (var minute = 0; minute < count; minute++) _journal.Add(Home.Minute(minute, note: _random.GetHexString(600)));
        Wait(days: 0);
    }

    private string Samples(string name, int bytes = 10)
    {
        var path = _data.PathOf($"patients/p-0/{name}");
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, new byte[bytes]);
        File.SetLastWriteTimeUtc(path, _time.GetUtcNow().UtcDateTime);
        return path;
    }

    private void Wait(int days)
    {
        _time.Advance(TimeSpan.FromDays(days));
        while (_journal.Work()) continue;
    }
}
