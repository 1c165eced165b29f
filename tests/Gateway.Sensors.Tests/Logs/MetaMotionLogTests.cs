using System.Text.Json;
using System.Text.RegularExpressions;
using Gateway.Motion;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.MetaMotion;
using Gateway.Sensors.Tests.Vendors;
using Gateway.Simulation.Devices;
using static Gateway.Sensors.Tests.Vendors.Captures;

namespace Gateway.Sensors.Tests.Logs;

public sealed class MetaMotionLogTests
{
    [Fact]
    public async Task The_vendors_download_goes_through_the_driver_to_its_expected_values()
    {
        var vectors = Read("metawear-log-download").GetProperty("acc");
        await using var worn = new Worn("metamotion", new CapturedBoard(Notifications(vectors)));

        await worn.StartAsync(10);

        var expected = vectors.List("acc_g");
        Assert.Equal((expected.Count, 0), (worn.Sure.Count, worn.UnsureSamples));
        foreach (var (values, sample) in expected.Zip(worn.Sure))
            AssertNear(values.Vector(), sample.AccelerationMps2 / Units.GravityMps2, 1e-4);
        foreach (var (stepMs, index) in vectors.List("step_ms").Select((step, index) => (step.GetDouble(), index)))
            Assert.Equal(stepMs, 1000 * (worn.Sure[index + 1].TimeS - worn.Sure[index].TimeS), 1.0);

        // The first entry has tick 17126, and the clock read 30000 at time 0.
        Assert.Equal((17126 - 30000) * 48 / 32768.0, worn.Sure[0].TimeS, 1e-5);
    }

    [Fact]
    public void The_entries_of_the_vendors_gyroscope_log_have_their_expected_values()
    {
        var vectors = Read("metawear-log-download").GetProperty("gyr_y");
        var countsPerDegps = MetaMotionChip.Bmi160Gyroscope.CountsPerUnit(3)!.Value;

        var rates = Notifications(vectors).SelectMany(message => message.Skip(2).Chunk(MetaMotionEntry.Bytes))
            .Select(bytes => (short)MetaMotionEntry.Read(bytes).Data / countsPerDegps);

        Assert.Equal(vectors.List("dps").Select(rate => rate.GetDouble()), rates, (left, right) => Math.Abs(left - right) < 1e-3);
    }

    [Theory, InlineData(false, "03032608"), InlineData(true, "0303A602")]
    public async Task The_log_is_started_as_the_vendor_does_and_left_alone_afterwards(bool isModelS, string setting)
    {
        await using var worn = new Worn("metamotion", new SimulatedMetaMotion(isModelS));
        var written = worn.RecordWrites();
        await worn.StartAsync(30);
        string[] start = [setting, "0B020304FF60", "0B020304FF24", "0B0B00", "0B0101", "03020100", "030101"];
        Assert.Equal(start, written.Where(start.Contains));

        written.Clear();
        await worn.AwayUntilAsync(60);
        await worn.UntilAsync(130);

        Assert.Contains("0B0E", written);
        Assert.DoesNotContain(written, hex => Regex.IsMatch(hex, "^(0303|030100|0B0100|0B02|0B09|0B0A|0F)"));
    }

    [Fact]
    public async Task A_page_is_confirmed_only_once_it_is_stored()
    {
        await using var worn = new Worn("metamotion", new SimulatedMetaMotion());
        var (entries, confirmations) = (0, 0);
        worn.Wear.Radio.Notifying = (_, message) => (entries += message is [0x0B, 0x07, ..] ? message.Length / 9 : 0) >= 0;
        worn.Wear.Radio.Writing = (_, message) =>
        {
            if (message is [0x0B, 0x0E]) confirmations += worn.Sure.Count == entries / 2 ? 1 : -1000;
            return true;
        };

        await worn.StartAsync(620);

        Assert.InRange(confirmations, 230, 240);
    }

    [Fact]
    public async Task A_page_with_a_broken_entry_is_fetched_again_and_a_stray_stream_spoils_none()
    {
        var device = new SimulatedMetaMotion();
        await using var worn = new Worn("metamotion", device);
        var messages = 0;
        worn.Wear.Radio.Notifying = (channel, message) =>
        {
            if (message is not [0x0B, 0x07, ..] || message.Length == 15) return true;
            if (++messages % 10 == 0) device.Send(channel, [0x12, 0x01, 1, 2, 3, 4]);
            if (messages == 1000) device.Send(channel, message[..15]);
            return messages != 1000;
        };

        await worn.StartAsync(620);

        Assert.Equal(2, worn.Wear.Radio.Connections);
        Assert.All(worn.Sure.Zip(worn.Sure.Skip(1)), pair => Assert.InRange(pair.Second.TimeS - pair.First.TimeS, 0.03, 0.05));
        Assert.Equal(0, worn.MissingSeconds(1, 599));
    }

    [Fact]
    public void USB_frames_are_read_by_their_length_as_in_the_vendors_examples()
    {
        var (output, messages) = (new Decoded(), new List<string>());
        var decoder = new MetaMotionUsbDecoder(output, message => messages.Add(Convert.ToHexString(message)));

        foreach (var value in Convert.FromHexString("550A" + "1F02FE060A" + "1F0A0B06E8030000140000000A")) decoder.Push([value]);

        Assert.Equal(["FE06", "0B06E803000014000000"], messages);
        Assert.Equal(2, output.SkippedBytes);
        Assert.Equal("1F030B10010A", Convert.ToHexString(MetaMotionUsbDecoder.Frame([0x0B, 0x10, 1])));
    }

    [Fact]
    public async Task A_board_that_loses_its_link_in_a_task_goes_back_to_logging_by_itself()
    {
        var device = new SimulatedMetaMotion { IsFreshlyPowered = true };
        await using var worn = new Worn("metamotion", device, offeredHz: 100);
        var written = worn.RecordWrites();
        worn.IsStreamWanted = true;
        await worn.StartAsync(20);
        Assert.Equal((true, 100), (device.IsGyroscopeOn, device.AccelerometerRateHz));
        Assert.True(worn.Heard.Samples.Last().HasMagnetometer);
        Assert.Contains("110906000C0000005802", written);

        worn.Wear.IsInRange = false;

        Assert.Equal((true, false, 25), (device.IsLogging, device.IsGyroscopeOn, device.AccelerometerRateHz));
    }

    [Fact]
    public async Task Another_programs_log_is_neither_read_nor_stopped()
    {
        var device = new SimulatedMetaMotion();
        foreach (var hex in new[] { "0B021305FF60", "0B0101", "13020100", "130101" })
            device.Receive("", Convert.FromHexString(hex));
        await using var worn = new Worn("metamotion", device);
        var written = worn.RecordWrites();

        await worn.StartAsync(30);

        Assert.Equal(LinkState.Faulty, worn.Condition.State);
        Assert.Contains("MetaBase", worn.Condition.Problem);
        Assert.All(written, hex => Assert.True(Convert.FromHexString(hex)[1] >= 0x80, hex));
    }

    [Fact]
    public async Task Entries_from_before_a_reset_are_unsure_if_the_gateway_never_read_that_clock()
    {
        var device = new SimulatedMetaMotion();
        await using var worn = new Worn("metamotion", device);
        worn.UtcNowS = null;
        await worn.StartAsync(100);
        device.Reset();
        worn.UtcNowS = 0;

        await worn.UntilAsync(750);

        worn.AssertPlaced();
        Assert.Equal((99, 0), (worn.MissingSeconds(0, 99), worn.MissingSeconds(110, 700)));
        Assert.InRange(worn.UnsureSamples, 2490, 2501);
    }

    [Fact]
    public async Task The_macro_is_recorded_as_in_the_vendors_tests_and_again_on_a_board_that_lost_it()
    {
        var device = new SimulatedMetaMotion(isModelS: true);
        await using var worn = new Worn("metamotion", device);
        var written = worn.RecordWrites();
        await worn.StartAsync(10);
        Assert.Equal(
            "0F0201 0F030B0100 0F030B0A 0F030303A602 0F030B020304FF60 0F030B020304FF24 0F030B0B00 0F030B0101 0F0303020100 "
            + "0F03030101 0F04",
            string.Join(' ', written.Where(hex => hex.StartsWith("0F", StringComparison.Ordinal))));

        device.BootMacros.Clear();
        device.Reset();
        await worn.UntilAsync(30);
        device.Reset();

        Assert.True(device.IsLogging);
    }

    [Fact]
    public async Task A_board_with_many_macros_has_them_erased_and_gets_ours_at_the_next_connection()
    {
        var device = new SimulatedMetaMotion();
        device.BootMacros.AddRange([[], [], [], []]);
        await using var worn = new Worn("metamotion", device);
        await worn.StartAsync(10);
        await worn.AwayUntilAsync(20);
        await worn.UntilAsync(100);

        device.Reset();

        Assert.Equal((1, true), (device.BootMacros.Count, device.IsLogging));
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task A_reset_id_that_comes_round_does_not_borrow_the_clock_of_its_first_run(bool isResetOnceMore)
    {
        var device = new SimulatedMetaMotion();
        await using var worn = new Worn("metamotion", device);
        await worn.StartAsync(700);
        await worn.AwayUntilAsync(730);
        for (var reset = 0; reset < 8; reset++) device.Reset();
        await worn.AwayUntilAsync(1500);
        if (isResetOnceMore) device.Reset();

        await worn.UntilAsync(1600);

        worn.AssertPlaced();
        Assert.InRange(worn.UnsureSamples, 765 * 25, 960 * 25);
    }

    [Fact]
    public async Task The_ticks_wrap_after_73_days_without_a_break()
    {
        await using var worn = new Worn("metamotion", new SimulatedMetaMotion { ClockOffsetS = (1L << 32) * 48 / 32768.0 - 300 });

        await worn.StartAsync(620);

        worn.AssertPlaced();
        Assert.Equal((0, 0), (worn.MissingSeconds(1, 595), worn.UnsureSamples));
    }

    private static List<byte[]> Notifications(JsonElement vectors) =>
        vectors.List("notifications").ConvertAll(hex => Convert.FromHexString(hex.GetString()!));

    /// <summary>An R that is logging at 50 Hz and 8 g in run 5, and reads out a captured download.</summary>
    private sealed class CapturedBoard(List<byte[]> download) : SimulatedLogger
    {
        private int _next;

        public override bool IsLogging => true;

        public override string Name => "MetaWear";

        public override void Receive(string channel, ReadOnlySpan<byte> bytes)
        {
            var answer = Convert.ToHexString(bytes) switch
            {
                "0380" => "0101",
                "0383" => "2708",
                "0B80" => "00020800001000",
                "0B81" => "01",
                "0B8200" => "0304FF60",
                "0B8201" => "0304FF24",
                "0B84" => "3075000005",
                "0B85" => _next == 0 ? "44020000" : "00000000",
                _ => "",
            };
            if (bytes[1] >= 0x80) Send(MetaMotionBoard.Notifications, [bytes[0], bytes[1], .. Convert.FromHexString(answer)]);
            for (var isSending = bytes is [0x0B, 0x06 or 0x0E, ..]; isSending && _next < download.Count; _next++)
            {
                Send(MetaMotionBoard.Notifications, download[_next]);
                isSending = download[_next] is not [0x0B, 0x0D];
            }
        }

        public override void OnDisconnected()
        {
        }

        protected override void OnReset()
        {
        }

        protected override void Measure(in ImuSample sample)
        {
        }
    }
}
