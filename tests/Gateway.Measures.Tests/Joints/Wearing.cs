using Gateway.Motion;
using Gateway.Simulation.Person;

namespace Gateway.Measures.Tests.Joints;

internal static class Wearing
{
    public static readonly Site[] Usual = [Site.Sternum, Site.UpperArmLeft, Site.WristLeft];
    public static readonly Site[] WithHand = [.. Usual, Site.HandLeft];

    public static Dictionary<Site, IEnumerable<ImuSample>> At(this SimulatedPerson person, params Site[] sites) =>
        sites.ToDictionary(site => site, site => person.Samples(site));

    public static Dictionary<Site, IEnumerable<ImuSample>> Silent(
        this Dictionary<Site, IEnumerable<ImuSample>> samples, Site site, double fromS, double toS) =>
        new(samples) { [site] = samples[site].Where(sample => sample.TimeS < fromS || sample.TimeS >= toS) };
}
