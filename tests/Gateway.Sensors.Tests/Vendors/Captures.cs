using System.Text.Json;
using Gateway.Motion;

namespace Gateway.Sensors.Tests.Vendors;

/// <summary>Bytes from real sensors, with the values that others have read from them.</summary>
internal static class Captures
{
    public static string Folder => SharedData.PathOf("protocols/captures");

    public static JsonElement Read(string name) => JsonElement.Parse(File.ReadAllText(Path.Combine(Folder, name + ".json")));

    public static List<JsonElement> Items(string name) => Read(name).List("items");

    public static byte[] Binary(string name) => File.ReadAllBytes(Path.Combine(Folder, name + ".bin"));

    public static List<JsonElement> List(this JsonElement element, string name) =>
        [.. element.GetProperty(name).EnumerateArray()];

    public static byte[] Bytes(this JsonElement element, string name = "hex") =>
        Convert.FromHexString(element.GetProperty(name).GetString()!);

    public static double Number(this JsonElement element, string name) => element.GetProperty(name).GetDouble();

    public static Vec3 Vector(this JsonElement array) => new(array[0].GetDouble(), array[1].GetDouble(), array[2].GetDouble());

    public static Vec3? Vector(this JsonElement element, string name) =>
        element.TryGetProperty(name, out var array) ? array.Vector() : null;

    public static void AssertNear(Vec3? expected, Vec3 actual, double tolerance = 1e-9) =>
        Assert.True((expected - actual)?.Length <= tolerance, $"Expected {expected}, got {actual}.");
}
