"""Makes first layouts of the site from nothing: rough modules, packed into strips one by one."""
