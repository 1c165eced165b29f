using Gateway.Motion;

namespace Gateway.Recordings.Tests;

/// <summary>
/// Layouts for which there is no real file: each is 2 s at 50 Hz, with 1 g along z and any turn at 90 °/s about x.
/// </summary>
public sealed class OtherLayoutTests : IDisposable
{
    private const string ActiLife = """
        ---- Data File Created By ActiGraph GT9X ActiLife v6.13.4 date format dd.MM.yyyy at 50 Hz  Filter Normal ----
        Start Time 09:00:00
        Start Date 02.03.2026
        Epoch Period (hh:mm:ss) 00:00:00
        --------------------------------------------------

        """;

    private static readonly Dictionary<string, (string Head, Func<int, string> Row)> Layouts = new()
    {
        ["ActiGraph, no time column"] = (ActiLife + "Accelerometer X,Accelerometer Y,Accelerometer Z\n", _ => "0,0,1"),
        ["ActiGraph, no header row"] = (ActiLife, _ => "0,0,1"),
        ["ActiGraph, day first"] = (
            ActiLife + "Timestamp,Accelerometer X,Accelerometer Y,Accelerometer Z\n",
            i => $"02.03.2026 09:00:{i / 50.0:00.000},0,0,1"),
        ["ActiGraph, times but no header row"] = (ActiLife, i => $"02.03.2026 09:00:{i / 50.0:00.000},0,0,1"),
        ["rehab-gateway, ISO times"] = (
            "time_s,ax_mps2,ay_mps2,az_mps2\n", i => $"2026-03-02T10:00:{i / 50.0:00.000}+01:00,0,0,9.80665"),
        ["Shimmer, raw and calibrated times"] = (
            "S_Timestamp_UNCAL,S_Timestamp_CAL,S_Accel_LN_X_CAL,S_Accel_LN_Y_CAL,S_Accel_LN_Z_CAL\n",
            i => $"{i * 655},{i * 20},0,0,9.80665"),
        ["Axivity AX3, Unix time"] = ("", i => $"{1772442000 + i / 50.0:0.000},0,0,1"),
        ["Axivity, with a header"] = (
            "Time,Accel-X (g), Accel-Y (g), Accel-Z (g), Gyro-X (d/s), Gyro-Y (d/s), Gyro-Z (d/s)\n",
            i => $"2026-03-02 09:00:{i / 50.0:00.000},0,0,1,90,0,0"),
        ["MetaBase, older header"] = (
            "epoc (ms),timestamp (+0100),elapsed (s),x-axis (g),y-axis (g),z-axis (g)\n",
            i => $"{1772442000000 + i * 20},-,0,0,0,1"),
        ["Movella DOT, clock wrapping, no notes"] = (
            "PacketCounter, SampleTimeFine, Acc_X, Acc_Y, Acc_Z, Gyr_X, Gyr_Y, Gyr_Z, \n",
            i => $"{i}, {unchecked(uint.MaxValue - 500_000 + (uint)i * 20_000)}, 0, 0, 9.80665, 90, 0, 0, "),
        ["Xsens MT Manager, counter wrapping"] = (
            "// Update Rate: 50.0Hz\nPacketCounter\tAcc_X\tAcc_Y\tAcc_Z\tGyr_X\tGyr_Y\tGyr_Z\n",
            i => $"{(65500 + i) % 65536}\t0\t0\t9.80665\t1.570796\t0\t0"),
        ["Xsens MT Manager, with times"] = (
            "// Start Time: Unknown\nPacketCounter\tSampleTimeFine\tAcc_X\tAcc_Y\tAcc_Z\n",
            i => $"{i}\t{7000 + i * 200}\t0\t0\t9.80665"),
        ["WitMotion, older program, over midnight"] = (
            "StartTime: 2026-03-02 23:59:59.000\naddress\tTime(s)\tax(g)\tay(g)\taz(g)\twx(deg/s)\twy(deg/s)\twz(deg/s)\n",
            i => $"0x50\t{new TimeOnly(23, 59, 59).Add(TimeSpan.FromMilliseconds(20 * i)):HH:mm:ss.fff}\t0\t0\t1\t90\t0\t0"),
        ["WitMotion, phone"] = (
            "time\tDeviceName\tAccX(g)\tAccY(g)\tAccZ(g)\tAsX(°/s)\tAsY(°/s)\tAsZ(°/s)\n",
            i => $"2026-3-2 9:0:{i / 50}:{i % 50 * 20}\tWT901BLE68\t0\t0\t1\t90\t0\t0"),
        ["WitMotion, Chinese"] = (
            "时间,设备名称,加速度X(g),加速度Y(g),加速度Z(g),角速度X(°/s),角速度Y(°/s),角速度Z(°/s),磁场X(ʯt),磁场Y(ʯt),磁场Z(ʯt)\n",
            i => $" 09:00:{i / 50.0:00.000},COM3, 0, 0, 1, 90, 0, 0,,,,"),
        ["Shimmer, tabs, one accelerometer"] = (
            "sep=\t\nS_TimestampSync_Unix_CAL\tS_Accel_LN_X_CAL\tS_Accel_LN_Y_CAL\tS_Accel_LN_Z_CAL\t\n"
                + "ms\tm/(s^2)\tm/(s^2)\tm/(s^2)\t\n",
            i => $"{1772442000000 + i * 20}\t0\t0\t9.80665\t"),
        ["phyphox, long names, decimal commas"] = (
            "\"Time (s)\";\"Acceleration x (m/s^2)\";\"Acceleration y (m/s^2)\";\"Acceleration z (m/s^2)\"\n",
            i => $"{i / 50.0:0.000E0};0,0E0;0,0E0;9,80665E0".Replace('.', ',')),
        ["Sensor Logger, TotalAcceleration"] = (
            "time,seconds_elapsed,z,y,x\n", i => $"{1772442000000000000 + i * 20_000_000L},{i / 50.0},9.80665,0,0"),
    };

    private readonly TempDirectory _folder = new();

    public static TheoryData<string> Names => [.. Layouts.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_layout_is_recognised_and_converted(string name)
    {
        using var file = new RecordingFile(Write(name));
        var samples = file.Read().ToList();

        Assert.StartsWith(file.Format.Name, name);
        Assert.Equal(50, file.RateHz, 2);
        Assert.Equal(2, samples[^1].TimeS, 3);
        Assert.Equal(new Vec3(0, 0, 9.80665), samples[^1].AccelerationMps2);
        Assert.Equal(Layouts[name].Row(0).Contains("90\t") || Layouts[name].Row(0).Contains("90,") || name.Contains("counter")
            ? Math.PI / 2
            : 0, samples[^1].AngularRateRadps.X, 5);
    }

    [Theory]
    [InlineData("ActiGraph, no time column")]
    [InlineData("ActiGraph, day first")]
    [InlineData("rehab-gateway, ISO times")]
    public void A_stated_date_format_or_offset_decides_the_date(string name)
    {
        using var file = new RecordingFile(Write(name));

        Assert.Equal(new DateTime(2026, 3, 2, 9, 0, 0), file.Clock.Date()?.Utc);
    }

    [Theory]
    [InlineData(
        "Time,Accel-X (g),Accel-Y (g),Accel-Z (g)\n02/03/2026 09:00:00.000,0,0,1\n",
        "line 2: '02/03/2026 09:00:00.000' is not a time")]
    [InlineData("// Export\nPacketCounter\tAcc_X\tAcc_Y\tAcc_Z\n1\t0\t0\t9.8\n", "neither times nor a sample rate")]
    [InlineData(
        "Time,Device name,AccX(g),AccY(g),AccZ(g)\n9:00:00.0,a,0,0,1\n9:00:00.1,b,0,0,1\n",
        "line 3: this row is from another sensor")]
    [InlineData(
        "2026-03-02 09:00:00:000,0,0,1,48,0,24.5\n2026-03-02 09:00:00:010,0,0,1,45,0,24.5\n", "not look like a gyroscope's")]
    [InlineData("Time (s),Linear Acceleration x (m/s^2)\n0,0\n", "Acceleration with g")]
    public void An_ambiguous_export_is_refused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => new RecordingFile(_folder.Write("a.csv", text))).Message);

    [Fact]
    public void Files_on_unrelated_clocks_start_together_and_say_so()
    {
        using var set = new RecordingSet(
            [(Site.WristLeft, Write("Axivity AX3, Unix time")), (Site.Sternum, Write("Xsens MT Manager, with times"))]);

        Assert.All(set.Sites, site => Assert.Equal(0, set.Read(site).First().TimeS));
        Assert.Contains("share no clock", Assert.Single(set.Notes));
    }

    [Fact]
    public void A_local_date_meets_one_in_UTC_through_the_stated_zone()
    {
        using var set = new RecordingSet(
            [(Site.WristLeft, Write("MetaBase, older header")), (Site.Sternum, Write("Axivity, with a header"))],
            TimeZoneInfo.FindSystemTimeZoneById("Europe/Stockholm"));

        Assert.Equal([3600, 0], set.Sites.Select(set.StartS));
    }

    [Fact]
    public void Files_from_different_months_are_refused()
    {
        var june = _folder.Write("june.csv", "1782442000.00,0,0,1\n1782442000.02,0,0,1\n");

        Assert.Contains("Analyse them apart", Assert.Throws<BadInputException>(
            () => new RecordingSet([(Site.WristLeft, Write("Axivity AX3, Unix time")), (Site.WristRight, june)])).Message);
    }

    public void Dispose() => _folder.Dispose();

    private string Write(string name) =>
        _folder.Write(name + ".csv", Layouts[name].Head + string.Join('\n', Enumerable.Range(0, 101).Select(Layouts[name].Row)));
}
