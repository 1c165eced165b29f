using System.Text.Json;
using Gateway.Motion;
using Gateway.Sensors;
using Gateway.Sensors.Scanning;

namespace Gateway.Worker.Scanning;

/// <summary>What <c>scan</c> prints.</summary>
internal static class ScanReport
{
    public const string NothingFound =
        "No sensor was found. Switch them on, close any phone app that has them, and bring them near or plug them in.";

    public const string PairingNeeded =
        "Some must be paired before they can be told apart by shaking. If all that are listed are yours, add --pair.";

    public static string Place(this SensorSetup sensor) => sensor.Serial ?? sensor.Bluetooth!;

    public static string List(List<Sighting> sightings)
    {
        var width = sightings.Select(sighting => sighting.Place.Length).DefaultIfEmpty().Max();
        return string.Concat(sightings.Select(sighting => $"  {sighting.Place.PadRight(width)}  {sighting.Description}\n"));
    }

    public static string Logging(List<(SensorSetup Sensor, string State)> sensors) => sensors.Count == 0
        ? ""
        : "Configured to log on board:\n"
        + string.Concat(sensors.Select(one => $"  {one.Sensor.Site.Name()}, {one.Sensor.Place()}: {one.State}\n"));

    /// <param name="known">Sensors whose site was settled by shaking.</param>
    /// <param name="guessed">Sensors that were given the sites left over.</param>
    public static string Configuration(List<SensorSetup> known, List<SensorSetup> guessed)
    {
        var caution = guessed.Count == 0
            ? ""
            : $"Check which sensor is worn where: {string.Join(", ", guessed.Select(sensor => sensor.Site.Name()))} "
            + $"{(guessed.Count == 1 ? "is a guess" : "are guesses")}.\n";
        var entries = string.Join(",\n", known.Concat(guessed).Select(Entry));
        return $"""

            {caution}Paste this into the configuration, then run `rehab-gateway check`:

              "Sensors": [
            {entries}
              ]

            """;
    }

    private static string Entry(SensorSetup sensor)
    {
        var (key, place) = (sensor.Serial is null ? "Bluetooth" : "Serial", JsonEncodedText.Encode(sensor.Place()));
        return $$"""    { "Site": "{{sensor.Site.Name()}}", "Protocol": "{{sensor.Protocol}}", "{{key}}": "{{place}}" }""";
    }
}
