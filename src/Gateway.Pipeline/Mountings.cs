using Gateway.Motion;

namespace Gateway.Pipeline;

/// <summary>How each sensor is strapped on. Setting one takes effect at the next tick, which starts a new segment.</summary>
internal sealed class Mountings
{
    private readonly Mounting[] _current = [.. Sites.All.Select(_ => Mounting.Standard)];
    private readonly bool[] _configured = new bool[Sites.Count];

    public Mounting this[Site site]
    {
        get => _current[(int)site];
        set => _current[(int)site] = value;
    }

    /// <summary>Someone stated this site's mounting; otherwise the standard one is only assumed.</summary>
    public bool IsConfigured(Site site) => _configured[(int)site];

    public void Configure(Site site, Mounting mounting) => (_current[(int)site], _configured[(int)site]) = (mounting, true);
}
