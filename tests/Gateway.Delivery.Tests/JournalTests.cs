using System.Text.Json;
using Gateway.Delivery.Export;
using Gateway.Delivery.Storage;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;

namespace Gateway.Delivery.Tests;

public sealed class JournalTests : IDisposable
{
    private readonly TempDirectory _temp = new();
    private readonly int _noBroker = Mosquitto.FreePort();

    private DataDirectory Data => new(_temp.Path);

    public void Dispose() => _temp.Dispose();

    internal static List<RecordEnvelope> Stored(string directory)
    {
        using var file = JournalFile.OpenToRead(new DataDirectory(directory).Journal);
        return [.. new RecordSelection().From(file).Select(record => record.Envelope())];
    }

    private Task<Home> StartAsync(string patient = "p-1") => Home.StartAsync(Home.Setup(_temp.Path, _noBroker, patient));

    [Fact]
    public async Task The_last_draft_of_an_open_minute_becomes_its_own_patients_record_once()
    {
        await using (var home = await StartAsync())
        {
            Result[] given = [Home.Minute(0, ResultKind.Draft), Home.Minute(0, note: "whole"), Home.Minute(1, ResultKind.Draft)];
            foreach (var result in given)
            {
                home.Outbox.Add(result);
                await home.Outbox.FlushAsync();
            }

            home.Outbox.Add(Home.Minute(1, ResultKind.Draft, "latest"));
        }

        for (var run = 0; run < 2; run++) await (await StartAsync("p-2")).DisposeAsync();

        Assert.Equal(
            [("p-1", 1, "whole"), ("p-1", 2L, "latest")],
            Stored(_temp.Path).Select(record => (record.Patient, record.Seq, record.Data.At("note"))));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_draft_that_was_withdrawn_becomes_no_record(bool wasOnDisk)
    {
        await using (var home = await StartAsync())
        {
            var mistaken = Home.Minute(0, ResultKind.Draft, "mistaken");
            home.Outbox.Add(mistaken);
            if (wasOnDisk) await home.Outbox.FlushAsync();
            home.Outbox.WithdrawDraft(mistaken.Name, mistaken.Stamp);
            home.Outbox.Add(Home.Minute(1, ResultKind.Draft, "kept"));
        }

        await (await StartAsync()).DisposeAsync();

        Assert.Equal(["kept"], Stored(_temp.Path).Select(record => record.Data.At("note")));
    }

    [Fact]
    public async Task A_new_patient_gets_a_new_stream_and_none_of_the_former_ones_history_or_retained_topics()
    {
        using var broker = await Mosquitto.StartAsync();
        var plan = new Alert { Code = "plan", Message = "" };
        await using (var home = await Home.StartAsync(Home.Setup(_temp.Path, broker.Port)))
        {
            home.Outbox.Retain("use/today", plan, MessageJson.Default.Alert);
            await home.ConnectedAsync();
        }

        await using (var offline = await StartAsync())
        {
            offline.Outbox.Keep("plan", plan, MessageJson.Default.Alert);
            await offline.JournalAsync(3);
        }

        using (var subscriber = await Subscriber.StartAsync(broker.Port))
        {
            await subscriber.WaitForAsync("use/today");
            await using var next = await Home.StartAsync(Home.Setup(_temp.Path, broker.Port, "p-2"));
            Assert.Empty(next.Outbox.Records(RecordKinds.UseMinute, DateTime.MinValue));
            Assert.Null(next.Outbox.Kept("plan", MessageJson.Default.Alert));
            await next.JournalAsync(1, from: 3);

            var health =
                await subscriber.WaitForAsync("health", health => health.At("patient") == "p-2" && health.At("lastSeq") == "1");
            await subscriber.WaitForAsync("record/use-minute", record => record.At("patient") == "p-2");
            var records = subscriber.On("record/use-minute");
            Assert.Equal(
                ["p-1 1", "p-1 2", "p-1 3", "p-2 1"], records.Select(record => $"{record.At("patient")} {record.At("seq")}"));
            Assert.Equal(records[0].At("stream"), health.GetProperty("earlierStreams")[0].At("stream"));
            Assert.NotEqual(records[0].At("stream"), records[3].At("stream"));
        }

        using var late = await Subscriber.StartAsync(broker.Port);
        await broker.PublishAsync(Home.Topic("end"), "{}");
        await late.WaitForAsync("end");
        Assert.Empty(late.On("use/today"));

        await using var returned = await StartAsync();
        Assert.Equal(
            [2, 3], returned.Outbox.Records(RecordKinds.UseMinute, Home.Noon.AddMinutes(1)).Select(record => record.Seq));
        Assert.Equal(plan, returned.Outbox.Kept("plan", MessageJson.Default.Alert));
    }

    [Fact]
    public async Task A_second_gateway_cannot_use_the_same_directory()
    {
        await using var home = await StartAsync();

        var fault = await Assert.ThrowsAsync<BadInputException>(() => StartAsync());

        Assert.Contains($"A running gateway is using {_temp.Path}", fault.Message);
    }

    [Fact]
    public async Task A_journal_of_a_newer_format_is_refused_and_left_as_it_is()
    {
        using (var file = JournalFile.OpenToWrite(Data.Journal)) file.Run("PRAGMA user_version = 3");
        File.WriteAllText(Data.Mark, "stream 0 3\n");
        var before = File.ReadAllBytes(Data.Journal);

        var fault = await Assert.ThrowsAsync<BadInputException>(() => StartAsync());

        Assert.Contains("has format 3", fault.Message);
        Assert.Equal(before, File.ReadAllBytes(Data.Journal));
    }

    [Theory]
    [InlineData("first sectors", 560)]
    [InlineData("a stretch in the middle", 500)]
    [InlineData("cut in half", 200)]
    [InlineData("one digit", 599)]
    [InlineData("emptied", 0)]
    public async Task A_damaged_journal_gives_up_what_is_intact_and_a_new_stream_begins(string damage, int leastSalvaged)
    {
        // Some records are short text, and some are compressed and span several pages.
        var random = new Random(7);
        await using (var offline = await StartAsync())
            await offline.JournalAsync(600, note: minute => random.GetHexString(minute % 5 == 4 ? 6000 : 100));
        var originals = Stored(_temp.Path).ToDictionary(record => record.Seq);

        var bytes = File.ReadAllBytes(Data.Journal);
        if (damage == "first sectors") random.NextBytes(bytes.AsSpan(0, 16384));
        if (damage == "a stretch in the middle") random.NextBytes(bytes.AsSpan(bytes.Length / 2, 20_000));
        if (damage == "one digit") bytes[bytes.AsSpan().IndexOf("\"minute\":300,"u8) + 9] = (byte)'4';
        File.WriteAllBytes(
            Data.Journal, damage switch { "cut in half" => bytes[..(bytes.Length / 2)], "emptied" => [], _ => bytes });

        using var broker = await Mosquitto.StartAsync("max_queued_messages 0");
        using var subscriber = await Subscriber.StartAsync(broker.Port);
        await using var home = await Home.StartAsync(Home.Setup(_temp.Path, broker.Port));
        var alert = await subscriber.WaitForAsync("record/alert");
        await home.DeliveredAsync();
        await home.JournalAsync(1, from: 600);
        var fresh = await subscriber.WaitForAsync("record/use-minute", record => record.At("data.minute") == "600");

        Assert.Equal("journal-damaged", alert.At("data.code"));
        Assert.Equal((alert.At("stream"), 2), (fresh.At("stream"), Home.Seq(fresh)));
        Assert.NotEqual(originals[1].Stream, fresh.At("stream"));
        var salvaged = subscriber.On("record/use-minute").Where(record => record.At("stream") == originals[1].Stream).ToList();
        Assert.InRange(salvaged.DistinctBy(Home.Seq).Count(), leastSalvaged, leastSalvaged == 0 ? 0 : 599);
        Assert.All(salvaged,
            record => Assert.True(JsonElement.DeepEquals(originals[Home.Seq(record)].Data, record.GetProperty("data"))));
        await Eventually.True(() => DataDirectory.FilesUnder(Data.Damaged, "*.db").Any(), "the damaged file to be set aside");
    }

    [Fact]
    public async Task Records_and_kept_values_that_were_only_in_the_write_ahead_log_are_salvaged()
    {
        var copy = new DataDirectory(_temp.PathOf("copy"));
        Directory.CreateDirectory(copy.Salvaging);
        await using (var home = await StartAsync())
        {
            home.Outbox.Keep("plan", new Alert { Code = "plan", Message = "" }, MessageJson.Default.Alert);
            await home.JournalAsync(20);
            File.WriteAllText(Path.Combine(copy.Salvaging, "journal.db"), "ruined");
            File.Copy(Data.Journal + "-wal", Path.Combine(copy.Salvaging, "journal.db-wal"));
        }

        await using var restored = await Home.StartAsync(Home.Setup(copy.Root, _noBroker));
        await restored.LoggedAsync("Salvaged 20 records");

        Assert.Equal(20, restored.Outbox.Records(RecordKinds.UseMinute, Home.Noon).Count());
        Assert.Equal("plan", restored.Outbox.Kept("plan", MessageJson.Default.Alert)?.Code);
    }

    [Fact]
    public async Task An_older_copy_of_the_journal_never_hands_out_the_same_numbers_again()
    {
        await using (var home = await StartAsync()) await home.JournalAsync(2);
        var backup = File.ReadAllBytes(Data.Journal);
        await using (var home = await StartAsync()) await home.JournalAsync(2, from: 2);
        var stream = Stored(_temp.Path)[0].Stream;

        File.WriteAllBytes(Data.Journal, backup);
        await using (var home = await StartAsync())
        {
            await home.LoggedAsync("Salvaged 2 records");
            await home.JournalAsync(1, from: 4);
        }

        Assert.Equal([1, 2], Stored(_temp.Path).Where(record => record.Stream == stream).Select(record => record.Seq));
        Assert.Contains(Stored(_temp.Path), record => record.Time == Home.Noon.AddMinutes(4));
    }

    [Fact]
    public async Task Results_beyond_what_memory_may_hold_are_counted_and_reported()
    {
        var outbox = await Outbox.OpenAsync(Home.Setup(_temp.Path, _noBroker));
        for (var minute = 0; minute < 10; minute++)
            outbox.Add(Home.Minute(minute, note: new string('x', WaitingWrites.MostBytes / 8)));

        await using (outbox) await outbox.RunAsync(new CancellationToken(canceled: true));

        var stored = Stored(_temp.Path);
        Assert.Equal([1, 2, 3, 4, 5, 6, 7, 8], stored.Select(record => record.Seq));
        Assert.StartsWith("3 records were lost", stored[^1].Data.At("message"));
    }

    [Fact]
    public void Every_commit_is_synced()
    {
        using var file = JournalFile.OpenToWrite(Data.Journal);

        Assert.Equal(2, file.Number("PRAGMA synchronous"));
    }

    [Fact]
    public void The_checksum_is_CRC_32C() => Assert.Equal(0xE3069283, Packing.Checksum("123456789"u8));
}
