"use strict";
// The token stays in this tab. A cookie would also go to other servers on the same host.
{
  const form = document.forms[0];
  const enter = async (token) => {
    const response = await fetch("./", { headers: { Authorization: `Bearer ${token}` } });
    if (response.status === 401) sessionStorage.removeItem("token");
    if (!response.ok) throw new Error(response.status === 401 ? "That is not the token." : (await response.json()).error);
    const page = await response.text();
    sessionStorage.setItem("token", token);
    document.open();
    document.write(page);
    document.close();
  };
  const attempt = (token) => enter(token).catch((error) => (form.querySelector("p").textContent = error.message));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(form.token.value.trim());
  });
  if (sessionStorage.getItem("token")) attempt(sessionStorage.getItem("token"));
}
