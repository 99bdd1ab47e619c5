using Microsoft.Extensions.DependencyInjection;

namespace Shop;

internal static class Setup
{
    public static void Register(IServiceCollection services, string clientId, string clientSecret)
    {
        // <shop-services>
        var login = ShopCredentials.Machine(clientId, clientSecret);
        services.AddShopClient(new() { BaseAddress = ShopServers.Default(region: "south"), Credentials = [login] });
        // </shop-services>
    }
}
