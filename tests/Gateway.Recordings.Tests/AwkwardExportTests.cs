using System.Text;
using Gateway.Motion;

namespace Gateway.Recordings.Tests;

/// <summary>Exports whose times, units or ends are not as the plain case has them.</summary>
public class AwkwardExportTests
{
    private const string Own = "time_s,ax_mps2,ay_mps2,az_mps2\n", MetaBase = "epoch (ms),x-axis (g),y-axis (g),z-axis (g)\n";

    [Theory]
    [InlineData(0, 2, 1, 3, 4)]
    [InlineData(0, 3, 2, 1, 4)]
    [InlineData(0, 2, 3, 4, 1)]
    public void Blocks_out_of_order_are_sorted_in(params int[] blocks)
    {
        var file = Opened.From(Own + string.Concat(blocks.Select(block => Rows(300 * block, 300))));

        Assert.Equal(Opened.From(Own + Rows(0, 1500)).Samples, file.Samples);
        Assert.Contains("were sorted", file.Notes);
    }

    [Fact]
    public void A_block_that_is_written_twice_moves_nothing()
    {
        var file = Opened.From(Own + Rows(0, 900) + Rows(400, 800));

        Assert.Equal(Opened.From(Own + Rows(0, 1200)).Samples, file.Samples);
        Assert.Contains("500 such rows were left out", file.Notes);
    }

    [Theory]
    [InlineData(30, 30, 0)]
    [InlineData(100, 100, 37)]
    [InlineData(100, 3, 0)]
    public void Rows_that_share_a_time_are_spread_over_it(int rateHz, int sharing, int first)
    {
        var rows = Enumerable.Range(first, 1000).Select(i => $"{i / sharing * sharing / (double)rateHz},{i / 1000.0},0,9.8\n");

        var file = Opened.From(Own + string.Concat(rows));

        Assert.Equal(1000, file.Samples.Count);
        Assert.All(file.Samples.Index(), row => Assert.Equal(row.Index / (double)rateHz, row.Item.TimeS, 5));
        Assert.Equal(first / (double)rateHz, file.Clock.StartS, 5);
    }

    [Fact]
    public void Rows_that_are_each_written_twice_are_no_faster_sensor() =>
        Assert.Equal(100, Opened.From(Own + string.Concat(Enumerable.Range(0, 999).Select(i => Rows(i / 2, 1)))).RateHz, 3);

    [Fact]
    public void Rows_that_arrived_in_bursts_are_spaced_evenly()
    {
        var file = Opened.From(MetaBase + string.Concat(
            Enumerable.Range(0, 1000).Select(i => $"{1741082400000 + i / 5 * 50 + i % 5},{i / 1000.0},0,1\n")));

        Assert.Equal((1000, 100), (file.Samples.Count, Math.Round(file.RateHz)));
    }

    [Fact]
    public void A_decimal_comma_is_found_after_any_number_of_whole_numbers()
    {
        var head = ActiLifeExport.Head() + string.Concat(Enumerable.Repeat("0,0,0\n", 1200));

        Assert.Equal(0.001 * Opened.G, Opened.From(head + "\"0,001\",0,\"1,158\"\n").Samples[^1].AccelerationMps2.X);
        Assert.Contains("'0,5' under Accelerometer X is not a number", Opened.Refusal(head + "0.5,0,1\n\"0,5\",0,1\n"));
    }

    [Fact]
    public void A_Movellas_increments_give_acceleration_and_rate()
    {
        var rows = Enumerable.Range(0, 50).Select(i => $"{i * 20000},0.99995,{Math.Sin(0.01)},0,0,0,0.02,0.196\n");

        var sample = Opened.From("SampleTimeFine,dq_W,dq_X,dq_Y,dq_Z,dv[1],dv[2],dv[3]\n" + string.Concat(rows)).Samples[^1];

        Assert.Equal(0, (sample.AccelerationMps2 - new Vec3(0, 1, 9.8)).Length, 9);
        Assert.Equal(1, sample.AngularRateRadps.X, 4);
    }

    [Theory]
    [InlineData("WristMotion.csv", "gravityX,gravityY,gravityZ,accelerationX,accelerationY,accelerationZ", "0,0,-1,0,0,-0.1")]
    [InlineData("WristMotion.csv", "gravityX,gravityY,gravityZ,accelerationX,accelerationY,accelerationZ",
        "0,0,9.80665,0,0,0.980665")]
    [InlineData("WatchAccelerometerUncalibrated.csv", "z,y,x", "-1.1,0,0")]
    [InlineData("AccelerometerUncalibrated.csv", "z,y,x", "10.787315,0,0")]
    public void Sensor_Loggers_unit_and_sign_are_told_by_the_size(string name, string header, string values) => Assert.Equal(
        1.1 * Opened.G,
        Opened.From($"time,{header}\n1741082400000000000,{values}\n1741082400010000000,{values}\n", name)
            .Samples[0].AccelerationMps2.Z,
        9);

    [Theory]
    [InlineData("0,0,0,1\n0.02,0,0,1\n")]
    [InlineData("S_Timestamp_Shimmer_CAL,S_Accel_LN_X_CAL,S_Accel_LN_Y_CAL,S_Accel_LN_Z_CAL\n500,0,0,9.8\n520,0,0,9.8\n")]
    public void A_clock_with_no_date_gives_the_rate(string text) => Assert.Equal(50, Opened.From(text).RateHz, 6);

    [Theory]
    [InlineData(1252, "Time (s),X (m/s²),Y (m/s²),Z (m/s²)\n0,0,0,9.80665\n0.02,0,0,9.80665\n")]
    [InlineData(936, "时间,加速度X(g),加速度Y(g),加速度Z(g)\n9:00:00.00,0,0,1\n9:00:00.02,0,0,1\n")]
    public void A_known_header_is_found_in_its_code_page(int codePage, string text) => Assert.Equal(
        Opened.G, Opened.From(
            CodePagesEncodingProvider.Instance.GetEncoding(codePage)!.GetBytes(text)).Samples[0].AccelerationMps2.Z);

    [Theory]
    [InlineData("By ActiGraph\nEpoch Period (hh:mm:ss) 00:00:15\n---\n255,191,153,80\n", "ActiGraph export of counts")]
    [InlineData("Device Type,GENEActiv\n2025-03-04 10:00:00:000,0,0,1,4,0,25,9,0,0,0,7\n", "GENEActiv export of epochs")]
    [InlineData("00:04.0,0,0,1\n00:04.0,0,0,1\n", "a spreadsheet has cut short")]
    [InlineData("SampleTimeFine,Euler_X,FreeAcc_X,Gyr_X,Gyr_Y,Gyr_Z\n1,0,0,0,0,0\n", "Rate Quantities")]
    [InlineData("0,0,0,1,0.1,0.2,0.3\n0.02,0,0,1,0.1,0.2,0.3\n", "export it with Formatted time")]
    [InlineData("04/07/2025 00:30:00.00,0,0,1\n", "whether the day or the month comes first")]
    [InlineData("2025-07-04 00:30:00.00,oops,0,1\n2025-07-04 00:30:00.01,0,0,1\n", "line 1: 'oops' under ax")]
    [InlineData("SQLite format 3\0\u0004", "is a SQLite database")]
    [InlineData("MATLAB 5.0 MAT-file", "is a MATLAB file")]
    public void A_refusal_names_the_format_and_what_to_give_instead(string text, string message) =>
        Assert.Contains(message, Opened.Refusal(text));

    [Theory]
    [InlineData("", 1, "utf-8")]
    [InlineData("", 3_000_000, "utf-8")]
    [InlineData("5,0.5,0,9", 4096, "utf-8")]
    [InlineData("5,0.5,\"", 4097, "utf-16")]
    public void A_file_that_ends_in_zeros_is_read_up_to_its_last_whole_row(string cutRow, int zeros, string encoding)
    {
        var file = Opened.From([.. Encoding.GetEncoding(encoding).GetBytes(Own + Rows(0, 500) + cutRow), .. new byte[zeros]]);

        Assert.Equal(Opened.From(Own + Rows(0, 500)).Samples, file.Samples);
        Assert.EndsWith(
            "ends in NUL padding, as after a power cut, and was read up to there.", Assert.Single(file.Notes.Split('\n')));
    }

    [Fact]
    public void Zeros_in_the_middle_cost_the_rows_that_they_touch()
    {
        var file = Opened.From(Own + Rows(0, 300) + "3,0." + new string('\0', 512) + ",9.8\n" + Rows(350, 100));

        Assert.Equal(400, file.Samples.Count);
        Assert.Contains("line 302: rows were overwritten", file.Notes);
    }

    [Fact]
    public void Gzip_data_that_gives_way_to_zeros_yields_only_true_rows()
    {
        var (whole, packed) = (Opened.From(Own + Rows(0, 3000)), Opened.Gzip(Encoding.UTF8.GetBytes(Own + Rows(0, 3000))));

        var padded = Opened.From([.. packed, .. new byte[4096]]);
        Assert.Equal((3000, ""), (padded.Samples.Count, padded.Notes));
        Assert.All(Enumerable.Range(0, 8), step =>
        {
            var cut = Opened.From([.. packed[..(packed.Length / 2 + step)], .. new byte[4096]]).Samples;
            Assert.Equal(whole.Samples[..Math.Max(cut.Count, 1000)], cut);
        });
    }

    [Theory]
    [InlineData("", "line 1: the line is longer than 1 MB")]
    [InlineData(Own, "line 2: the line is longer than 1 MB")]
    public void An_endless_row_is_refused(string above, string message) =>
        Assert.Contains(message, Opened.Refusal(above + new string('1', 2 << 20)));

    [Fact]
    public void Endless_empty_rows_are_refused() =>
        Assert.Contains("hold no data", Opened.Refusal(Own + new string('\n', 1_200_000)));

    private static string Rows(int first, int count) =>
        string.Concat(Enumerable.Range(first, count).Select(i => $"{i / 100.0},{i / 1000.0},0,9.8\n"));
}
