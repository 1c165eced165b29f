using System.Buffers.Binary;
using Gateway.Motion;
using Gateway.Testing.Loggers;

namespace Gateway.Recordings.Tests;

public class CwaTests
{
    private static readonly DateTime Start = new(2026, 5, 4, 9, 0, 0, 300);
    private static readonly CwaFile Logger = new(Start) { TrueRateHz = 96, Serial = 6_011_001 };

    [Theory]
    [InlineData(true, 0.006)]
    [InlineData(false, 0.03)]
    public void Samples_are_timed_by_the_stamps_and_not_by_the_setting(bool hasFractions, double withinG)
    {
        var file = Opened.From((Logger with { HasFractions = hasFractions }).Bytes(60, Opened.Swing));

        Assert.Equal(60 * 96, file.Samples.Count);
        Assert.InRange(file.WorstErrorG(Start), 0, withinG);
        Assert.Equal(("6011001", ""), (file.Serial, file.Notes));
    }

    [Fact]
    public void The_vendors_example_of_a_packed_sample_is_decoded()
    {
        var bytes = Logger.Bytes(5, Opened.Swing);
        new byte[] { 0x15, 0xFC, 0xD0, 0x80 }.CopyTo(Block(bytes, 0)[30..]);
        CwaFile.Seal(Block(bytes, 0));

        Assert.Equal(new Vec3(0.328125, 0.984375, 0.203125) * Opened.G, Opened.From(bytes).Samples[0].AccelerationMps2);
    }

    [Fact]
    public void A_gzipped_AX6_gives_its_rates_and_temperature()
    {
        var ax6 = Logger with { RateDps = _ => new(90, -45, 500), TemperatureC = _ => 25 };

        var file = Opened.From(Opened.Gzip(ax6.Bytes(10, Opened.Swing)));

        Assert.InRange(file.WorstErrorG(Start), 0, 0.001);
        Assert.Equal(0, (file.Samples[^1].AngularRateRadps - new Vec3(90, -45, 500) * (Math.PI / 180)).Length, tolerance: 0.001);
        Assert.Equal(
            (25, SampleMarks.Gyroscope | SampleMarks.Temperature), (file.Samples[^1].TemperatureC, file.Samples[^1].Marks));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(15)]
    public void A_damaged_block_costs_only_itself(int block)
    {
        var bytes = Logger.Bytes(20, Opened.Swing);
        Block(bytes, block)[99] ^= 4;

        var file = Opened.From(bytes);

        Assert.Equal(15 * 120, file.Samples.Count);
        Assert.InRange(file.WorstErrorG(Start), 0, block == 1 ? 0.15 : 0.006);
        Assert.Contains("1 damaged block was left out", file.Notes);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(300, 0)]
    [InlineData(0, 1)]
    public void Bytes_that_a_copy_lost_or_gained_cost_only_their_block(int lost, int gained)
    {
        var (bytes, at) = (Logger.Bytes(20, Opened.Swing), CwaFile.HeaderBytes + 7 * CwaFile.BlockBytes + 99);

        var file = Opened.From([.. bytes[..at], .. new byte[gained], .. bytes[(at + lost)..]]);

        Assert.Equal(15 * 120, file.Samples.Count);
        Assert.InRange(file.WorstErrorG(Start), 0, 0.006);
        Assert.Contains("damaged block", file.Notes);
    }

    [Theory]
    [InlineData(0, 9000)]
    [InlineData(0, -9e6)]
    [InlineData(1, -9000)]
    [InlineData(7, 60)]
    [InlineData(7, -60)]
    [InlineData(7, 9e6)]
    [InlineData(15, 90000)]
    public void A_sound_block_with_a_wrong_time_costs_only_itself(int block, double wrongByS)
    {
        var bytes = Logger.Bytes(20, Opened.Swing);
        BinaryPrimitives.WriteUInt32LittleEndian(Block(bytes, block)[14..], CwaFile.Pack(Start.AddSeconds(wrongByS)));
        CwaFile.Seal(Block(bytes, block));

        var file = Opened.From(bytes);

        Assert.Equal(15 * 120, file.Samples.Count);
        Assert.InRange(file.WorstErrorG(Start), 0, block == 1 ? 0.15 : 0.006);
        Assert.Contains("s of samples were left out", file.Notes);
    }

    [Fact]
    public void A_pause_in_logging_is_a_gap()
    {
        var after = (Logger with { Start = Start.AddHours(1) }).Bytes(10, timeS => Opened.Swing(timeS + 3600));

        var file = Opened.From([.. Logger.Bytes(10, Opened.Swing), .. after[CwaFile.HeaderBytes..]]);

        Assert.Equal(3600, file.Samples[960].TimeS, 3);
        Assert.InRange(file.WorstErrorG(Start), 0, 0.006);
        Assert.Empty(file.Notes);
    }

    [Fact]
    public void A_file_that_is_cut_short_says_so_and_one_with_unused_room_does_not()
    {
        var bytes = Logger.Bytes(10, Opened.Swing);

        var (cut, padded) = (Opened.From(bytes[..^100]), Opened.From([.. bytes, .. new byte[5000]]));

        Assert.Equal((840, 960, ""), (cut.Samples.Count, padded.Samples.Count, padded.Notes));
        Assert.Contains("cut short", cut.Notes);
    }

    [Fact]
    public void A_header_whose_mark_is_damaged_is_not_quoted() => Assert.EndsWith(
        "its header is damaged. Download it again.",
        Opened.Refusal([.. "MD"u8, .. new byte[62], .. "_sc=Greta"u8, .. new byte[951]], "wrist.cwa"));

    private static Span<byte> Block(byte[] file, int number) =>
        file.AsSpan(CwaFile.HeaderBytes + number * CwaFile.BlockBytes, CwaFile.BlockBytes);
}
