using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Logging;

namespace Gateway.Web;

/// <summary>
/// Keeps to a number of connections by closing the oldest of the address that has most. Refusing the newest, as Kestrel's own
/// limit does, would let one device shut everyone else out.
/// </summary>
internal sealed class ConnectionLimiter(int mostConnections, ILogger logger)
{
    private readonly List<ConnectionContext> _open = [];
    private bool _hasWarned;

    public async Task ServeAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        lock (_open)
        {
            _open.Add(connection);
            if (_open.Count > mostConnections) CloseOne();
        }

        try
        {
            await next(connection);
        }
        finally
        {
            lock (_open)
            {
                _open.Remove(connection);
                _hasWarned &= _open.Count > 0;
            }
        }
    }

    private void CloseOne()
    {
        var busiest = _open.GroupBy(open => (open.RemoteEndPoint as IPEndPoint)?.Address).MaxBy(address => address.Count())!;
        var oldest = busiest.First();
        _open.Remove(oldest);
        oldest.Abort();
        if (!_hasWarned) logger.TooManyConnections(busiest.Key);
        _hasWarned = true;
    }
}
