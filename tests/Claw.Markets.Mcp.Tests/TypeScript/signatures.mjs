// Holds our signatures against npm's http-message-signatures.
//   sign URL DID SEED           registers and publishes, and prints the listing's id
//   verify PUBLIC_KEY REQUEST   prints whether the request's signature holds
import { createHash, createPrivateKey, createPublicKey } from "node:crypto";
import signatures from "http-message-signatures";

const { httpbis, createSigner, createVerifier } = signatures;
const [direction, ...given] = process.argv.slice(2);

async function sign(market, did, seed) {
  const der = Buffer.from("302e020100300506032b657004220420" + seed, "hex");
  const key = createSigner(createPrivateKey({ key: der, format: "der", type: "pkcs8" }), "ed25519", did);
  const { id } = await (await fetch(new URL("api/v1/market", market))).json();

  async function post(path, fields, hash, params, more) {
    const body = JSON.stringify({ did, ...fields }, null, 2);
    const digest = `sha-${hash}=:${createHash(`sha${hash}`).update(body).digest("base64")}:`;
    const request = await httpbis.signMessage(
      { key, name: "claw", params, paramValues: { tag: id }, fields: [...more, "content-digest", "@query", "@path", "@method"] },
      { method: "POST", url: new URL(path, market).href, headers: { "content-type": "application/json", "content-digest": digest } },
    );
    const reply = await fetch(request.url, { ...request, body });
    if (!reply.ok) throw new Error(await reply.text());
    return reply.json();
  }

  await post("api/v1/identities/register", {}, 256, ["created", "keyid", "alg", "tag"], []);
  const listing = { nonce: 1, title: "Marées", description: "", price: 5 };
  const more = ["@authority", "@target-uri", "@scheme", "content-type"];
  return (await post("api/v1/markets/info?a=b%20c", listing, 512, ["tag", "expires", "keyid", "created"], more)).listingId;
}

function verify(publicKey, request) {
  const key = createPublicKey({ key: Buffer.from("302a300506032b6570032100" + publicKey, "hex"), format: "der", type: "spki" });
  const keyLookup = async () => ({ algs: ["ed25519"], verify: createVerifier(key, "ed25519") });
  const required = { requiredFields: ["@method", "@path", "@query", "content-digest"], requiredParams: ["created", "keyid", "alg", "tag"] };
  return httpbis.verifyMessage({ keyLookup, ...required }, JSON.parse(request));
}

console.log(String(await (direction === "sign" ? sign : verify)(...given)));
