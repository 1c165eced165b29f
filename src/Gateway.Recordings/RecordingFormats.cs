using Gateway.Motion;

namespace Gateway.Recordings;

/// <summary>Every format that can be read. A new one is a new entry; the first that fits a file is used.</summary>
internal static class RecordingFormats
{
    private const double G = Units.GravityMps2, Deg = Units.RadPerDeg;

    // Xsens and Shimmer give the field as a multiple of the local one, which is about this strong.
    private const double EarthFieldUt = 50;

    private static readonly RecordingFormat SensorLogger = new("Sensor Logger")
    {
        Time = [new("time", 1e-9)],
        ExportInstead = "Sensor Logger's Accelerometer.csv has gravity removed: use TotalAcceleration.csv, "
            + "AccelerometerUncalibrated.csv or, from a watch, WristMotion.csv, and keep the files' names",
    };

    public static RecordingFormat Own { get; } = new("rehab-gateway")
    {
        Time = [new("times")],
        Acceleration = [new("a#mps2")],
        AngularRate = [new("g#radps")],
        MagneticField = [new("m#ut")],
        Temperature = "temperaturec",
        ExportInstead = "Export the raw acceleration, with gravity, in m/s² (multiply values in g by 9.80665)",
    };

    public static IReadOnlyList<RecordingFormat> All { get; } =
    [
        Own,
        new("Xsens MT Manager")
        {
            Above = "//",
            IsOneFile = true,
            Time =
            [
                new("sampletimefine", 1e-4) { Wrap = 1L << 32, IsDeviceClock = true },
                new("*counter", UnitS: null) { Wrap = 1 << 16, IsDeviceClock = true },
            ],
            Acceleration = [new("acc#")],
            AngularRate = [new("gyr#")],
            MagneticField = [new("mag#", EarthFieldUt)],
            Unusable = ["freeacc*", "quatq0", "roll", "mat11", "velincx"],
            ExportInstead = "In MT Manager's ASCII exporter, tick Acceleration and Rate of Turn",
        },
        new("Movella DOT")
        {
            Time = [new("sampletimefine", 1e-6) { Wrap = 1L << 32, IsDeviceClock = true }],
            IsOneFile = true,
            Acceleration = [new("acc#"), new("dv#") { Letters = "123", AreIncrements = true }],

            // A quaternion holds the sine of half the angle, which at 60 Hz and 500 °/s is 0.1 % less than half the angle.
            AngularRate = [new("gyr#", Deg), new("dq#", 2) { AreIncrements = true }],
            MagneticField = [new("mag#", EarthFieldUt)],
            Unusable = ["freeaccx", "quatw", "eulerx"],
            ExportInstead = "Record in the mode Rate Quantities, or export Acc and Gyr rather than FreeAcc",
        },
        new("WitMotion")
        {
            Time = [new("time"), new("times"), new("时间")],
            TimesAreArrivals = true,
            Acceleration = [new("acceleration#g", G), new("acc#g", G), new("a#g", G), new("加速度#g", G)],
            AngularRate = [new("angularvelocity#*s", Deg), new("as#*s", Deg), new("w#degs", Deg), new("角速度#s", Deg)],
            MagneticField = [new("magneticfield#*"), new("h#ut"), new("h#"), new("磁场#*")],
            Temperature = "temperature*",
            Device = "devicename|设备名称|address",
            ExportInstead = "Record with acceleration and angular velocity ticked under Content",
        },
        new("Shimmer")
        {
            Time =
            [
                new("*timestamp*unixcal", 1e-3),
                new("*timestampcal", 1e-3) { IsDeviceClock = true },
                new("*timestamp*shimmercal", 1e-3) { IsDeviceClock = true },
                new("*timestampsynccal", 1e-3) { IsDeviceClock = true },
            ],

            // The low-noise accelerometer ends at 2 g, which a quick arm passes.
            Acceleration = [new("*accelwr#cal"), new("*accelln#cal")],
            AngularRate = [new("*gyro#cal", Deg)],
            MagneticField = [new("*mag#cal", EarthFieldUt)],
            Unusable = ["*uncal", "*quat*cal"],
            ExportInstead = "In Consensys, export calibrated data with an accelerometer enabled",
        },
        new("MetaBase")
        {
            Time = [new("epoc*ms", 1e-3), new("elapseds")],
            TimesMayBeArrivals = true,
            Acceleration = [new("#axisg", G)],
            AngularRate = [new("#axisdegs", Deg)],
            MagneticField = [new("#axist", 1e6)],
            Unusable = ["wnumber", "pitchdeg"],
            ExportInstead = "Log the Accelerometer and Gyroscope, not Linear Acceleration or another fusion output",
        },
        new("x-IMU3")
        {
            Time = [new("timestampus", 1e-6) { IsDeviceClock = true }],
            Acceleration = [new("accelerometer#g", G)],
            AngularRate = [new("gyroscope#degs", Deg)],
            MagneticField = [new("#axisau", EarthFieldUt)],
            Unusable = ["w", "rolldeg", "xx"],
            ExportInstead = "Use Inertial.csv from the same folder",
        },
        new("phyphox")
        {
            Time = [new("times")],
            Acceleration = [new("#ms2"), new("acceleration#ms2")],
            AngularRate = [new("#rads"), new("gyroscope#rads"), new("rotation#rads")],
            MagneticField = [new("#t"), new("magneticfield#t")],
            Unusable = ["linearacceleration*"],
            ExportInstead = "Record the experiment Acceleration with g",
        },

        // Apple's acceleration points with gravity, the opposite of an accelerometer's specific force. With
        // "Standardise Units & Frames" the program writes m/s², and turns the sign as well.
        SensorLogger with
        {
            Acceleration = [new("acceleration#", -G) { OtherToSi = 1 }],
            Gravity = [new("gravity#")],
            AngularRate = [new("rotationrate#")],
        },
        SensorLogger with { FileName = "gyroscope", AngularRate = [new("#")] },
        SensorLogger with { FileName = "magnetometer", MagneticField = [new("#")] },
        SensorLogger with { FileName = "gravity", Unusable = ["x"] },
        SensorLogger with { FileName = "accelerometeruncalibrated", Acceleration = [new("#", -G) { OtherToSi = 1 }] },
        SensorLogger with { FileName = "accel", Acceleration = [new("#")] },
        new("ActiGraph")
        {
            SleepsWhenIdle = true,
            Above = "ActiGraph",
            Time = [new("timestamp")],
            TimeIsOptional = true,
            Acceleration = [new("accelerometer#", G)],
            AngularRate = [new("gyroscope#", Deg)],
            MagneticField = [new("magnetometer#")],
            Unusable = ["axis1"],
            ExportInstead = "Give the .gt3x, or in ActiLife export the raw data to CSV, not counts for each epoch",
        },
        new("ActiGraph")
        {
            SleepsWhenIdle = true,
            Above = "Epoch Period (hh:mm:ss) 00:00:00",
            Headerless = ["x", "y", "z"],
            TimeIsOptional = true,
            Acceleration = [new("#", G)],
        },
        new("ActiGraph")
        {
            SleepsWhenIdle = true,
            Above = "Epoch Period (hh:mm:ss) 00:00:00",
            Headerless = ["time", "x", "y", "z"],
            Time = [new("time")],
            Acceleration = [new("#", G)],
        },
        new("GENEActiv")
        {
            Above = "GENEActiv",
            Headerless = ["time", "x", "y", "z", "lux", "button", "temperature"],
            Time = [new("time")],
            Acceleration = [new("#", G)],
            Temperature = "temperature",
        },
        new("Axivity")
        {
            NumbersAreLocalTime = true,
            Time = [new("time"), new("times")],
            Acceleration = [new("accel#g", G)],
            AngularRate = [new("gyro#ds", Deg)],
        },
        new("Axivity")
        {
            NumbersAreLocalTime = true,
            Headerless = ["time", "ax", "ay", "az", "gx", "gy", "gz"],
            Time = [new("time")],
            Acceleration = [new("a#", G)],
            AngularRate = [new("g#", Deg)],
        },
    ];
}
